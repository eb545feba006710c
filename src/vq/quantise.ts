import { cast, reshape, type Tensor } from '@tensorflow/tfjs-core';
import { Call } from '#core/call.js';
import { evaluateNow, pathOf } from '#core/evaluate.js';
import { isTensor, toInput, type HostArray, type Input } from '#core/input.js';
import { tidyFor } from '#core/kernel.js';
import { NDArray } from '#core/ndarray.js';
import { boolean, readOptions } from '#core/options.js';
import { lastAxisRows } from '#core/rearrange.js';
import type { ByPath, Data, Together } from '#core/types.js';
import { euclideanMeasure, nearestRows } from '../distance/nearest/rows.js';
import { asMatrix, checkCodeBook, toPoints } from './arguments.js';

export interface VqOptions {
  /** Throw on NaN or infinity. True by default, but false for tensors, where it reads the device. */
  checkFinite?: boolean;
}

/** For tensors, this is `VqResult<Tensor, Tensor>`, and `code` is int32. */
export interface VqResult<Code = Int32Array, Dist = NDArray<1>> {
  /** For each observation, the position of its nearest centroid; the first among equals. */
  code: Code;
  /** The Euclidean distance to that centroid. */
  dist: Dist;
}

function requireFinite(call: Call, name: string, matrix: Input): void {
  const [rows] = matrix.shape;
  const badCount = lastAxisRows(matrix).isFinite().not().sum();
  const row = evaluateNow(call, pathOf([matrix]), rows, [badCount])[0].findIndex(Boolean);
  if (row >= 0) {
    throw call.error(`${name} must be finite, but ${name}[${row}] has NaN or an infinity`);
  }
}

/**
 * Vector quantisation: gives each observation the code of its nearest centroid in a code book,
 * without holding the matrix of distances. Both are the rows of matrices, or the entries of vectors.
 *
 * @example
 * ```ts
 * const { code, dist } = vq.vq([[0, 1], [13, 14]], [[10, 10], [0, 0]]);
 * code; // [1, 0]
 * dist; // [1, 5]
 * ```
 */
export function vq<A extends Data, B extends Data>(
  obs: A,
  codeBook: B,
  options?: VqOptions,
): ByPath<Together<A, B>, VqResult, VqResult<Tensor, Tensor>>;
export function vq(obs: Data, codeBook: Data, options?: VqOptions): unknown {
  const call = new Call('vq');
  const { checkFinite } = readOptions(call, options, { checkFinite: boolean().or(undefined) });
  const arrays = { obs: toPoints(call, 'obs', obs), codeBook: toInput(call, 'codeBook', codeBook) };
  checkCodeBook(call, arrays);
  const inputs = Object.values(arrays);
  return tidyFor(inputs, () => {
    const [points, book] = inputs.map(asMatrix);
    if (checkFinite ?? pathOf(inputs) === 'host') {
      requireFinite(call, 'obs', points);
      requireFinite(call, 'codeBook', book);
    }
    const { indices, distances } = nearestRows(call, euclideanMeasure('distance'), points, book);
    const shape = [points.shape[0]];
    return isTensor(indices)
      ? { code: cast(reshape(indices, shape), 'int32'), dist: reshape(distances as Tensor, shape) }
      : { code: new Int32Array(indices.data), dist: new NDArray((distances as HostArray).data) };
  });
}
