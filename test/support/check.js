// Assertions that work both in Jest and in a page.
import * as tf from '@tensorflow/tfjs';
import { NDArray, TensorStatsError } from 'tensorstats';

export function assert(condition, message = 'assertion failed') {
  if (!condition) {
    throw new Error(message);
  }
}

/** Tensors, `NDArray`s and typed arrays as nested lists. Tensors are disposed. */
export async function plain(value) {
  if (value instanceof tf.Tensor) {
    const values = await value.array();
    value.dispose();
    return values;
  }
  if (value instanceof NDArray) {
    return value.toArray();
  }
  return ArrayBuffer.isView(value) ? Array.from(value) : value;
}

/** The flat values of a tensor, which is disposed, or of an `NDArray`. */
export async function flatValues(array) {
  if (array instanceof NDArray) {
    return array.data;
  }
  const values = await array.data();
  array.dispose();
  return values;
}

/**
 * Compares numbers within `tolerance · max(|expected|, floor)`, and all else exactly. Objects are
 * compared on the keys of `expected`. Tensors in `actual` are disposed.
 */
export async function assertClose(actual, expected, limits, path = 'result') {
  compare(await deepPlain(actual), await deepPlain(expected), limits, path);
}

async function deepPlain(value) {
  const top = await plain(value);
  if (top !== value || typeof top !== 'object' || top === null) {
    return top;
  }
  if (Array.isArray(top)) {
    return top.some((item) => typeof item === 'object') ? Promise.all(top.map(deepPlain)) : top;
  }
  // The prototype keeps getters and methods within reach.
  const copy = new Proxy({}, { get: (own, key) => (key in own ? own[key] : top[key]) });
  for (const [key, item] of Object.entries(top)) {
    copy[key] = await deepPlain(item);
  }
  return copy;
}

function compare(actual, expected, limits, path) {
  if (typeof expected === 'object' && expected !== null) {
    assert(typeof actual === 'object' && actual !== null, `${path} is ${actual}, not a collection`);
    if (Array.isArray(expected)) {
      assert(
        actual.length === expected.length,
        `${path} has length ${actual.length}, not ${expected.length}`,
      );
    }
    for (const key of Object.keys(expected)) {
      compare(actual[key], expected[key], limits, `${path}.${key}`);
    }
  } else if (actual !== expected && !Object.is(actual, expected)) {
    const numbers = typeof actual === 'number' && Number.isFinite(expected);
    assert(
      numbers && isClose(actual, expected, limits, path),
      `${path} is ${actual}, not ${expected}`,
    );
  }
}

function isClose(actual, expected, { tolerance, floor = 1 }, path) {
  if (path.includes('pvalue') && expected > 0) {
    // A relative error e in a statistic moves the logarithm of its tail by a few e |log p|.
    return (
      Math.abs(Math.log(actual / expected)) <= 10 * tolerance * Math.max(1, -Math.log(expected))
    );
  }
  return Math.abs(actual - expected) <= tolerance * Math.max(Math.abs(expected), floor);
}

export function assertEqual(actual, expected, path) {
  return assertClose(actual, expected, { tolerance: 0 }, path);
}

/** Expects `run` to throw, or reject with, a library error whose message matches. */
export async function assertThrows(run, pattern, Kind = TensorStatsError) {
  try {
    await run();
  } catch (error) {
    assert(error instanceof Kind, `threw ${error.stack}, not a ${Kind.name}`);
    assert(new RegExp(pattern).test(error.message), `"${error.message}" does not match ${pattern}`);
    return;
  }
  throw new Error(`did not throw ${pattern}`);
}
