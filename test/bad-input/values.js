// What is put in the place of an argument or an option. Each is made afresh for its call.
import * as tf from '@tensorflow/tfjs';

function disposed() {
  const tensor = tf.tensor([1, 2, 3]);
  tensor.dispose();
  return tensor;
}

function endless() {
  const list = [];
  list.push(list);
  return list;
}

/** Values that no parameter takes, so that an answer means that something was misread. */
export const WRONG = {
  'a symbol': () => Symbol('bad'),
  'a date': () => new Date(0),
  'a list with an object': () => [1, Object.create(null), 3],
  'a list that holds itself': endless,
  'four billion holes': () => new Array(2 ** 32 - 1),
  'a shape that claims 1e12 entries': () => ({ data: [1, 2], shape: [1e6, 1e6] }),
  'a disposed tensor': disposed,
  'a string tensor': () => tf.tensor(['1', '2', '3']),
  'a complex tensor': () => tf.tidy(() => tf.complex([1, 2, 3], [4, 5, 6])),
};

/** Values that are wrong where the valid one is a number or an array. */
export const NOT_NUMERIC = {
  'a string': () => '3',
  'a list of strings': () => ['1', '2', '3'],
};

/** Numbers at the edges of any range. */
export const NUMBERS = Object.fromEntries(
  [NaN, Infinity, -Infinity, 0, -1, 0.5, 1e12, 1e300, 1e-300].map((value) => [value, () => value]),
);

/** Values that some parameters take. */
export const DOUBTFUL = {
  undefined: () => undefined,
  null: () => null,
  true: () => true,
  'a bigint': () => 2n,
  'a function that returns nothing': () => () => {},
  'an empty object': () => ({}),
  '1e12 empty rows': () => ({ data: [], shape: [1e12, 0] }),
  'a tensor of 1e12 empty columns': () => tf.zeros([0, 1e12]),
  'a pair of infinities': () => [-Infinity, Infinity],
  'a pair of 1e12': () => [1e12, 1e12],
  'rank 3': () => [
    [[1], [2]],
    [[3], [4]],
  ],
  'a scalar tensor': () => tf.scalar(2),
  'a bool tensor': () => tf.tensor([true, false, true]),
};

/** Too little data for most things. */
export const SCANT = {
  'an empty list': () => [],
  'an empty row': () => [[]],
  'an empty tensor': () => tf.zeros([0]),
  'no rows': () => ({ data: [], shape: [0, 2] }),
  'one value': () => [1],
};

/** An array of the same shape, with each entry or only the first replaced. */
export function spoiledCopies(array) {
  const all = (item, value) => (Array.isArray(item) ? item.map((each) => all(each, value)) : value);
  const first = (item, value) =>
    Array.isArray(item) ? [first(item[0], value), ...item.slice(1)] : value;
  return Object.fromEntries([
    ...[NaN, 0].map((value) => [`all ${value}`, () => all(array, value)]),
    ...[NaN, Infinity, -1, 1e12].map((value) => [`a first ${value}`, () => first(array, value)]),
  ]);
}
