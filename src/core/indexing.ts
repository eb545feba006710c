import { Call } from './call.js';

function toIndex(key: string | symbol): number | undefined {
  return typeof key === 'string' && /^(0|[1-9]\d*)$/.test(key) ? Number(key) : undefined;
}

/**
 * Makes `instance[i]` read `itemAt(instance, i)`. The proxy stands behind the class's prototype, so
 * only a key that is no field or method reaches it.
 */
export function makeIndexable<Instance extends object>(
  name: string,
  prototype: Instance,
  itemAt: (instance: Instance, index: number) => unknown,
): void {
  const traps: ProxyHandler<object> = {
    get(target, key, instance: Instance): unknown {
      const index = toIndex(key);
      return index === undefined ? Reflect.get(target, key, instance) : itemAt(instance, index);
    },
    set(target, key, value, instance): boolean {
      if (toIndex(key) !== undefined) {
        throw new Call(name).error('entries are read-only; use map(), or change toArray()');
      }
      return Reflect.set(target, key, value, instance);
    },
  };
  Object.setPrototypeOf(prototype, new Proxy({}, traps));
}
