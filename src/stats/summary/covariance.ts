import * as tf from '@tensorflow/tfjs-core';
import { lift, where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { pathOf } from '#core/evaluate.js';
import { toInput, toOptionalInput, type HostArray, type Input } from '#core/input.js';
import { onPath, tidyFor } from '#core/kernel.js';
import type { NDArray } from '#core/ndarray.js';
import {
  boolean,
  nullable,
  number,
  oneOf,
  optionalArray,
  readOptions,
  type Parsed,
  type Rule,
} from '#core/options.js';
import { rearrange } from '#core/rearrange.js';
import { showShape } from '#core/shape.js';
import { sliceSchema, type SliceOptions } from '#core/slicing.js';
import type {
  ArraysIn,
  ByPath,
  Data,
  Exactly,
  HostResult,
  None,
  OptionOr,
  RankOf,
  Together,
} from '#core/types.js';
import { invalidWeights, reshape, withSecondArray } from './arguments.js';
import { correlationMatrix, covarianceMatrix } from './formulas/covariance.js';
import { weightsOf } from './formulas/weights.js';
import { LenientBatch } from './lenient.js';

export interface CorrcoefOptions extends Omit<SliceOptions, 'axis'> {
  /** Further variables, laid out like the first. They may also be the second argument. */
  y?: Data;
  /** True, the default, if each row is a variable, and false if each column is. */
  rowvar?: boolean;
  /** The axis along which the observations run, in place of `rowvar`: 0 is `rowvar: false`. */
  axis?: -2 | -1 | 0 | 1;
}

export interface CovOptions extends CorrcoefOptions {
  /** True divides by the count rather than by one less. */
  bias?: boolean;
  /** Divides by the count less this, whatever `bias` is. */
  ddof?: number | null;
  /** How often each observation occurs. */
  fweights?: Data;
  /** How much each observation matters, relative to the others. */
  aweights?: Data;
}

/** A matrix, except that a single vector gives a number. */
export type VariableMatrix<M, Y, Options> = ByPath<
  ArraysIn<Together<M, Y>, Options>,
  [Exclude<Y, null | undefined>] extends [never]
    ? HostResult<RankOf<M> extends 0 | 1 ? 0 : RankOf<M>>
    : NDArray<2>
>;

type LayoutSchema = {
  y: Rule<unknown>;
  rowvar: Rule<boolean | undefined>;
  axis: Rule<number | undefined>;
} & Pick<ReturnType<typeof sliceSchema>, 'nanPolicy' | 'mask'>;

function layoutSchema(): LayoutSchema {
  return {
    ...sliceSchema(),
    y: optionalArray(),
    rowvar: boolean().or(undefined),
    axis: oneOf([-2, -1, 0, 1]).or(undefined),
  };
}

/** An array as a matrix with one variable to a row. */
function toVariables(call: Call, name: string, array: Input, byRow: boolean): Input {
  const { shape } = array;
  if (shape.length > 2) {
    throw call.error(`${name} must be a vector or a matrix, but has shape ${showShape(shape)}`);
  }
  if (shape.length < 2) {
    return reshape(array, [1, shape[0] ?? 1]);
  }
  return byRow ? array : rearrange(array, shape, [1, 0]);
}

function stackVariables(call: Call, first: Input, second?: Input): Input {
  if (!second) {
    return first;
  }
  const [[rows, length], [moreRows, otherLength]] = [first.shape, second.shape];
  if (length !== otherLength) {
    throw call.error(
      `y must have ${length} observations, like the first argument, but has ${otherLength}`,
    );
  }
  if (pathOf([first, second]) === 'tensor') {
    return tf.concat(
      [first, second].map((part) => tf.cast(onPath('tensor', part) as tf.Tensor, 'float32')),
    );
  }
  const data = new Float64Array((rows + moreRows) * length);
  data.set((first as HostArray).data);
  data.set((second as HostArray).data, rows * length);
  return { data, shape: [rows + moreRows, length] };
}

/** Computes a matrix over the pairs of variables. The batch's companions are the `weights`. */
function betweenVariables(
  call: Call,
  [name, value]: [string, unknown],
  settings: Parsed<LayoutSchema>,
  weights: Record<string, Input>,
  formula: (batch: Batch) => Expr,
): unknown {
  const { rowvar, axis, nanPolicy } = settings;
  if (rowvar !== undefined && axis !== undefined) {
    throw call.error('give rowvar or axis, not both');
  }
  const byRow = rowvar ?? (axis === undefined || Math.abs(axis) === 1);
  const first = toInput(call, name, value);
  const [y, mask] = (['y', 'mask'] as const).map((key) =>
    toOptionalInput(call, key, settings[key]),
  );
  return tidyFor([first, y, mask, ...Object.values(weights)], () => {
    const variables = stackVariables(
      call,
      toVariables(call, name, first, byRow),
      y && toVariables(call, 'y', y, byRow),
    );
    for (const [key, { shape }] of Object.entries(weights)) {
      if (shape.length !== 1 || shape[0] !== variables.shape[1]) {
        throw call.error(
          `${key} must have shape [${variables.shape[1]}], one for each observation, but has shape ${showShape(shape)}`,
        );
      }
    }
    const batch = new LenientBatch(call, [{ arrays: { [name]: variables, ...weights } }], {
      axis: 1,
      nanPolicy,
      mask: mask && toVariables(call, 'mask', mask, byRow),
    });
    const shape = y || first.shape.length === 2 ? [batch.rows, batch.rows] : [];
    return batch.compute({ result: { expr: formula(batch), shape } }).result;
  });
}

/**
 * The covariance of each pair of variables, `Σ w (x - mean x) (y - mean y) / (n - ddof)`. As in
 * NumPy, each row is a variable unless `rowvar` is false. With a mask or `nanPolicy: 'omit'`, each
 * pair uses the observations that both variables have.
 *
 * @example
 * ```ts
 * stats.cov([1, 2, 3], [6, 4, 2]); // [[1, -2], [-2, 4]]
 * ```
 */
export function cov<M extends Data, const O extends CovOptions = None>(
  m: M,
  options?: Exactly<O, CovOptions>,
): VariableMatrix<M, OptionOr<O, 'y', never>, O>;
export function cov<M extends Data, Y extends Data, const O extends Omit<CovOptions, 'y'> = None>(
  m: M,
  y: Y,
  options?: Exactly<O, Omit<CovOptions, 'y'>>,
): VariableMatrix<M, Y, O>;
export function cov(m: Data, second?: unknown, options?: unknown): unknown {
  const call = new Call('cov');
  const settings = readOptions(call, withSecondArray(call, 'y', second, options), {
    ...layoutSchema(),
    bias: boolean().or(false),
    ddof: nullable(number()).or(null),
    fweights: optionalArray(),
    aweights: optionalArray(),
  });
  const weights: Record<string, Input> = {};
  for (const key of ['fweights', 'aweights'] as const) {
    const given = toOptionalInput(call, key, settings[key]);
    if (given) {
      weights[key] = given;
    }
  }
  return betweenVariables(call, ['m', m], settings, weights, (batch) => {
    const rows = Object.keys(weights).map((key, i) => [key, weightsOf(batch, 0, i)] as const);
    const invalid = rows.reduce(
      (found, [key, row]) => found.or(invalidWeights(batch, key, batch.samples[0], row)),
      lift(0),
    );
    const ddof = settings.ddof ?? (settings.bias ? 0 : 1);
    return where(invalid, NaN, covarianceMatrix(batch, ddof, Object.fromEntries(rows)));
  });
}

/**
 * Pearson's correlation of each pair of variables, laid out as for `cov`. A constant variable gives NaN.
 *
 * @example
 * ```ts
 * stats.corrcoef([1, 2, 3], [1, 3, 2]); // [[1, 0.5], [0.5, 1]]
 * ```
 */
export function corrcoef<X extends Data, const O extends CorrcoefOptions = None>(
  x: X,
  options?: Exactly<O, CorrcoefOptions>,
): VariableMatrix<X, OptionOr<O, 'y', never>, O>;
export function corrcoef<
  X extends Data,
  Y extends Data,
  const O extends Omit<CorrcoefOptions, 'y'> = None,
>(x: X, y: Y, options?: Exactly<O, Omit<CorrcoefOptions, 'y'>>): VariableMatrix<X, Y, O>;
export function corrcoef(x: Data, second?: unknown, options?: unknown): unknown {
  const call = new Call('corrcoef');
  const settings = readOptions(call, withSecondArray(call, 'y', second, options), layoutSchema());
  return betweenVariables(call, ['x', x], settings, {}, correlationMatrix);
}
