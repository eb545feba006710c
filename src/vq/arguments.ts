import { reshape } from '@tensorflow/tfjs-core';
import type { Call } from '#core/call.js';
import { isTensor, toInput, type Input } from '#core/input.js';
import { integer, Rule } from '#core/options.js';
import { showShape } from '#core/shape.js';
import { checkSameColumns } from '../distance/arguments.js';

/** Observations: the rows of a matrix, or the entries of a vector. */
export function toPoints(call: Call, name: string, value: unknown): Input {
  const input = toInput(call, name, value);
  const { shape } = input;
  if (shape.length !== 1 && shape.length !== 2) {
    throw call.error(
      `${name} must be a matrix with one observation to a row, or a vector, ` +
        `but has shape ${showShape(shape)}`,
    );
  }
  if (shape[1] === 0) {
    throw call.error(`${name} must have at least one column, but has shape ${showShape(shape)}`);
  }
  return input;
}

/** Points as a matrix. For a tensor this is a new one that shares its data. */
export function asMatrix(points: Input): Input {
  const shape = [points.shape[0], points.shape[1] ?? 1];
  return isTensor(points) ? reshape(points, shape) : { data: points.data, shape };
}

/** Throws unless the second array, given by name like the first, can serve as its centroids. */
export function checkCodeBook(call: Call, arrays: Readonly<Record<string, Input>>): void {
  const [[pointsName, points], [name, book]] = Object.entries(arrays);
  if (book.shape.length !== points.shape.length) {
    throw call.error(
      `${name} must be a ${points.shape.length === 1 ? 'vector' : 'matrix'} as ${pointsName} is, ` +
        `but has shape ${showShape(book.shape)}`,
    );
  }
  if (book.shape.length === 2) {
    checkSameColumns(call, arrays);
  }
  if (book.shape[0] === 0) {
    throw call.error(`${name} must hold at least one centroid, but is empty`);
  }
}

/** The second argument of k-means: a number of clusters, or their first centroids. */
export function toStart(
  call: Call,
  pointsName: string,
  points: Input,
  name: string,
  value: unknown,
): number | Input {
  const [n] = points.shape;
  if (n === 0) {
    throw call.error(`${pointsName} must hold at least one observation, but is empty`);
  }
  if (typeof value === 'object' && value !== null) {
    const guess = toInput(call, name, value);
    checkCodeBook(call, { [pointsName]: points, [name]: guess });
    return guess;
  }
  const count = new Rule<number>(
    'an integer of at least 1, or an array of first centroids',
    integer(1).accepts,
  ).read(call, name, value);
  if (count > n) {
    throw call.error(`${name} must be at most the number of observations, ${n}, but is ${count}`);
  }
  return count;
}
