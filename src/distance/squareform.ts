import { pairCount } from '#kernels/contracts/condensed.js';
import { squareformKernel } from '#kernels/ops/squareform.js';
import { Call } from '#core/call.js';
import { publish } from '#core/evaluate.js';
import { checkRank, isTensor, toHostArray, toInput, type Input } from '#core/input.js';
import { applyKernel } from '#core/kernel.js';
import type { NDArray } from '#core/ndarray.js';
import { boolean, oneOf, readOptions } from '#core/options.js';
import { showShape } from '#core/shape.js';
import type { ByPath, Data, RankOf } from '#core/types.js';
import { distanceMatrixFault, observationCount } from './condensed.js';

export interface SquareformOptions {
  /** Throw unless the conversion goes this way. */
  force?: 'no' | 'tomatrix' | 'tovector';
  /**
   * Check that a matrix is symmetric with a zero diagonal. True by default, but false for a tensor,
   * which would have to be read back.
   */
  checks?: boolean;
}

type OtherForm<Rank> = Rank extends 1 ? NDArray<2> : Rank extends 2 ? NDArray<1> : NDArray;

function toVector(call: Call, input: Input, checks: boolean): Input {
  const [n, cols] = input.shape;
  if (input.shape.length !== 2 || n !== cols) {
    throw call.error(
      `X must be a condensed vector or a square matrix, but has shape ${showShape(input.shape)}`,
    );
  }
  const fault = checks && distanceMatrixFault(toHostArray(call, 'X', input).data, n);
  if (fault) {
    throw call.error(`X is not a distance matrix: ${fault}`);
  }
  return applyKernel(call, squareformKernel, { n, to: 'vector' }, [input], [pairCount(n)]);
}

/**
 * Turns a condensed distance vector into a symmetric matrix, or such a matrix into a vector.
 *
 * @example
 * ```ts
 * distance.squareform([1, 2, 3]); // [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
 * ```
 */
export function squareform<A extends Data>(
  X: A,
  options?: SquareformOptions,
): ByPath<A, OtherForm<RankOf<A>>>;
export function squareform(X: Data, options?: SquareformOptions): unknown {
  const call = new Call('squareform');
  const input = toInput(call, 'X', X);
  const { force, checks } = readOptions(call, options, {
    force: oneOf(['no', 'tomatrix', 'tovector']).or('no'),
    checks: boolean().or(!isTensor(input)),
  });
  if (force !== 'no') {
    const [rank, form] = force === 'tomatrix' ? [1, 'vector'] : [2, 'matrix'];
    checkRank(call, 'X', input, rank, `a ${form} when force is '${force}'`);
  }
  if (input.shape.length !== 1) {
    return publish(toVector(call, input, checks));
  }
  const n = observationCount(call, 'X', input.shape[0]);
  return publish(applyKernel(call, squareformKernel, { n, to: 'matrix' }, [input], [n, n]));
}
