// Distances between the distributions of two samples.
import { columns, where, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { optionalArray, readOptions } from '#core/options.js';
import { euclideanNorm } from '#core/scaling.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None, OptionOr, Reduced, Together } from '#core/types.js';
import { invalidWeights } from './arguments.js';
import { sharesAround } from './formulas/cumulative.js';
import { weightsOf } from './formulas/weights.js';

export interface DistributionDistanceOptions extends ReductionOptions {
  /** One for each observation of `uValues`, broadcast across its slices; equal by default. */
  uWeights?: Data;
  /** The same for `vValues`; equal by default. */
  vWeights?: Data;
  /** The mask of `uValues` alone, in place of `mask`. */
  uMask?: Data;
  /** The mask of `vValues` alone, in place of `mask`. */
  vMask?: Data;
}

type Distance<U, V, O> = Reduced<
  Together<Together<U, V>, OptionOr<O, 'uWeights', never>, OptionOr<O, 'vWeights', never>>,
  O
>;

/** A norm of the gap between two samples' distribution functions, which is constant over each step. */
function integrateGap<Result>(
  call: Call,
  values: { u: unknown; v: unknown },
  options: unknown,
  norm: (gaps: Expr, halfWidths: Expr) => Expr,
): Result {
  const settings = readOptions(call, options, {
    ...reductionSchema(),
    uWeights: optionalArray(),
    vWeights: optionalArray(),
    uMask: optionalArray(),
    vMask: optionalArray(),
  });
  const sides = ['u', 'v'] as const;
  const groups = sides.map((side) => {
    const weights = settings[`${side}Weights`] ?? undefined;
    const arrays = {
      [`${side}Values`]: values[side],
      ...(weights === undefined ? {} : { [`${side}Weights`]: weights }),
    };
    return { arrays, mask: settings[`${side}Mask`], matched: 'weights' as const };
  });
  const batch = new Batch(call, groups, settings);
  const points = batch.samples[0].fill(NaN).concat(batch.samples[1].fill(NaN)).sort();

  const [u, v] = batch.samples.map((sample, i) => {
    const weights = weightsOf(batch, i);
    const empty = sample.sum(weights ?? 1).eq(0);
    batch.warnIf(empty, 'a slice has no observations or no weight, so its result is NaN');
    const invalid = empty.or(invalidWeights(batch, `${sides[i]}Weights`, sample, weights));
    return { ...sharesAround(sample, points, weights), invalid };
  });
  const next = points.take(columns(points.cols).add(1));
  const gaps = where(u.below.add(v.below).le(1), u.below.sub(v.below), v.above.sub(u.above)).abs();
  // The widths can be infinite, and are NaN beyond the last point. Whole ones can overflow.
  const hasArea = next.gt(points).and(gaps.eq(0).not());
  const halfWidths = next.mul(0.5).sub(points.mul(0.5));
  const distance = norm(where(hasArea, gaps, 0), where(hasArea, halfWidths, 0));
  const result = where(u.invalid.or(v.invalid), NaN, distance);
  return batch.compute({ result: batch.reduced(result) }).result as Result;
}

/**
 * The first Wasserstein, or earth mover's, distance between two samples: `∫ |U - V| dx` for their
 * distribution functions `U` and `V`.
 *
 * @example
 * ```ts
 * stats.wassersteinDistance([0, 1, 3], [5, 6, 8]); // 5
 * ```
 */
export function wassersteinDistance<
  U extends Data,
  V extends Data,
  const O extends DistributionDistanceOptions = None,
>(uValues: U, vValues: V, options?: Exactly<O, DistributionDistanceOptions>): Distance<U, V, O> {
  const call = new Call('wassersteinDistance');
  return integrateGap(call, { u: uValues, v: vValues }, options, (gaps, halfWidths) =>
    gaps.mul(halfWidths).sum().mul(2),
  );
}

/**
 * The energy distance between two samples: `√(2 ∫ (U - V)² dx)` for their distribution functions
 * `U` and `V`.
 *
 * @example
 * ```ts
 * stats.energyDistance([0], [2]); // 2
 * ```
 */
export function energyDistance<
  U extends Data,
  V extends Data,
  const O extends DistributionDistanceOptions = None,
>(uValues: U, vValues: V, options?: Exactly<O, DistributionDistanceOptions>): Distance<U, V, O> {
  const call = new Call('energyDistance');
  return integrateGap(call, { u: uValues, v: vValues }, options, (gaps, halfWidths) =>
    euclideanNorm(gaps.mul(halfWidths.sqrt())).mul(2),
  );
}
