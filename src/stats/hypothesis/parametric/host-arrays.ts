import { clone, keep } from '@tensorflow/tfjs-core';
import type { Call } from '#core/call.js';
import { isTensor, toInput } from '#core/input.js';
import { consume } from '#core/read.js';

/**
 * Runs `use` on arguments whose tensors have been brought to the host, for work that needs float64
 * throughout. Without tensors it runs at once.
 */
export async function withoutTensors<Key extends string, Result>(
  call: Call,
  args: Record<Key, unknown>,
  use: (args: Record<Key, unknown>) => Result,
): Promise<Result> {
  const names = (Object.keys(args) as Key[]).filter((name) => isTensor(args[name]));
  if (names.length === 0) {
    return use(args);
  }
  const tensors = names.map((name) => toInput(call, name, args[name])).filter(isTensor);
  // The clones keep the data alive, should the caller dispose a tensor while it is being read.
  const values = await Promise.all(tensors.map((tensor) => consume(call, keep(clone(tensor)))));
  const read = names.map(
    (name, i) => [name, { data: values[i], shape: tensors[i].shape }] as const,
  );
  return use({ ...args, ...Object.fromEntries(read) });
}
