import { cached } from '#kernels/cached.js';
import { formatBytes, KernelError } from '#kernels/errors.js';
import type { Floats, Precision } from '#kernels/storage.js';
import type { Binary } from './job.js';
import type { Routine } from './pool/queue.js';

/** The size of the memories that are kept between calls. Only the pages in use cost anything. */
export const ARENA_BYTES = 32 * 2 ** 20;

const PAGE_BYTES = 65536;
const MAX_PAGES = 65535;

const modules = {
  shared: new WeakMap<Binary, WebAssembly.Module>(),
  own: new WeakMap<Binary, WebAssembly.Module>(),
};

/** A module must declare whether its memory is shared: one flag, two bytes after the import's name. */
function importingSharedMemory(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const name = Array.from('memory', (letter) => letter.charCodeAt(0));
  const at = bytes.findIndex((_, start) => name.every((code, i) => bytes[start + i] === code));
  const patched = bytes.slice();
  patched[at + name.length + 1] |= 0b10;
  return patched;
}

function compile(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  try {
    return new WebAssembly.Module(bytes);
  } catch (error) {
    throw new KernelError(
      'backend',
      "WebAssembly SIMD is not available; a content security policy must allow 'wasm-unsafe-eval' " +
        `(${String(error)})`,
    );
  }
}

function createMemory(bytes: number, shared: boolean): WebAssembly.Memory {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: Math.min(pages, MAX_PAGES), shared });
  } catch {
    throw new KernelError(
      'limit',
      `one slice needs ${formatBytes(bytes)} of working memory, more than WebAssembly can provide here`,
    );
  }
}

/** A memory of fixed size, with the modules that run on it. */
export class Arena {
  readonly memory: WebAssembly.Memory;
  readonly heaps: Record<Precision, Floats>;
  private readonly instances = new WeakMap<Binary, WebAssembly.Exports>();

  constructor(
    bytes: number,
    private readonly shared = false,
  ) {
    this.memory = createMemory(bytes, shared);
    this.heaps = {
      float32: new Float32Array(this.memory.buffer),
      float64: new Float64Array(this.memory.buffer),
    };
  }

  module(binary: Binary): WebAssembly.Module {
    return this.shared
      ? cached(modules.shared, binary, () => compile(importingSharedMemory(binary.bytes)))
      : cached(modules.own, binary, () => compile(binary.bytes));
  }

  routine(binary: Binary, name: string): Routine {
    const instantiate = (): WebAssembly.Exports =>
      new WebAssembly.Instance(this.module(binary), { env: { memory: this.memory } }).exports;
    return cached(this.instances, binary, instantiate)[name] as Routine;
  }
}
