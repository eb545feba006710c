// Tools for the two files that reach into tfjs: engines/webgl/tfjs.ts and engines/webgpu/tfjs.ts.
import { version_core } from '@tensorflow/tfjs-core';
import { KernelError } from './errors.js';

/** Refuses a backend that lacks any of the members at `paths`, such as `gpgpu.gl`. */
export function requireMembers(name: string, backend: object, paths: readonly string[]): void {
  const memberAt = (path: string): unknown =>
    path
      .split('.')
      .reduce<unknown>((owner, key) => (owner as Record<string, unknown> | null)?.[key], backend);
  const missing = paths.filter((path) => memberAt(path) === undefined);
  if (missing.length > 0) {
    throw new KernelError(
      'backend',
      `the ${name} backend of tfjs ${version_core} lacks ${missing.join(', ')}, which the ` +
        'kernels need; use tfjs 4.22, or the wasm or cpu backend',
    );
  }
}

type Wrappers<Owner> = {
  [Key in keyof Owner]?: Owner[Key] extends (...args: infer Args) => infer Result
    ? (original: (...args: Args) => Result, ...args: Args) => Result
    : never;
};

type Method = (...args: unknown[]) => unknown;

/**
 * Wraps methods of one object. The wrappers go on a prototype of its own, so that they outlast a
 * profiler that puts its spies on the object and deletes them.
 */
export function intercept<Owner extends object>(owner: Owner, wrappers: Wrappers<Owner>): void {
  const inherited = Object.getPrototypeOf(owner) as Record<string, Method>;
  const layer = Object.create(inherited) as Record<string, Method>;
  for (const [name, wrapper] of Object.entries(wrappers as Record<string, Method>)) {
    const original: Method = (...args) => inherited[name].apply(owner, args);
    layer[name] = (...args) => wrapper(original, ...args);
  }
  Object.setPrototypeOf(owner, layer);
}
