import * as tf from '@tensorflow/tfjs-core';
import type { Call } from '#core/call.js';
import { isTensor, toInput, type HostArray } from '#core/input.js';
import { readAsync } from '#core/read.js';

/**
 * A `tf.tidy` for a user's function that may be async: the tensors that it makes before its first
 * `await` live until `use` is done with its result. Those that it makes later cannot be told from
 * the rest of the program's, so only one that it returns is disposed.
 */
export async function withResultOf<Result>(
  work: () => unknown,
  use: (value: unknown) => Result | Promise<Result>,
): Promise<Result> {
  let returned: unknown;
  const made = tf.tidy(() => {
    returned = work();
    return [...tf.engine().state.activeScope.track];
  });
  try {
    const value: unknown = await returned;
    if (value !== returned) {
      made.push(...[statisticOf(value)].filter(isTensor));
    }
    return await use(value);
  } finally {
    tf.dispose(made.filter(({ kept }) => !kept));
  }
}

/** A value, or its `statistic` if it is the result of a test. */
export function statisticOf(value: unknown): unknown {
  const isResult = typeof value === 'object' && value !== null && 'statistic' in value;
  return isResult ? value.statistic : value;
}

/** What a user's function returned, in float64. */
export async function readReturned(call: Call, name: string, value: unknown): Promise<HostArray> {
  const input = toInput(call, `the result of ${name}`, value);
  return isTensor(input)
    ? { data: new Float64Array(await readAsync(call, input)), shape: input.shape }
    : input;
}
