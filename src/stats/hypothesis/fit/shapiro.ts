// The approximations are those of Royston (1992, 1995: algorithm AS R94).
import { sharedRow, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import { readOptions } from '#core/options.js';
import { Sample } from '#core/sample.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None } from '#core/types.js';
import { ndtr, ndtri } from '../../../special/scalar/index.js';
import { horner } from '../../../special/scalar/series.js';
import { hasEnough, Outcome } from '../common/outcome.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { staged } from '../common/stages.js';
import { scoresByCount } from './scores.js';

export type ShapiroOptions = ReductionOptions;

const LEAST_COUNT = 3;
const MOST_FITTED = 5000;

/** What to add to the outermost two normalised scores, as polynomials in `1 / √n`. */
const END_CORRECTIONS = [
  [0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056],
  [0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633],
];

/** The normalising transform of `1 - W`: polynomials in `n` up to 11, and in `log n` beyond. */
const SMALL = {
  bound: [-2.273, 0.459],
  mean: [0.544, -0.39978, 0.025054, -6.714e-4],
  logStd: [1.3822, -0.77857, 0.062767, -0.0020322],
};
const LARGE = {
  mean: [-1.5861, -0.31082, -0.083751, 0.0038915],
  logStd: [-0.4803, -0.082676, 0.0030302],
};

/** The weights of `n` order statistics. They are antisymmetric, and their squares sum to 1. */
function coefficients(n: number): Float64Array {
  if (n <= LEAST_COUNT) {
    return Float64Array.of(-Math.SQRT1_2, 0, Math.SQRT1_2).subarray(0, n);
  }
  const squares = (values: Float64Array): number => 2 * values.reduce((sum, x) => sum + x * x, 0);
  const scores = new Float64Array(Math.floor(n / 2)).map(
    (_, i) => -ndtri((i + 0.625) / (n + 0.25)),
  );
  const norm = Math.sqrt(squares(scores));
  const ends = scores
    .slice(0, n > 5 ? 2 : 1)
    .map((score, i) => score / norm + horner(1 / Math.sqrt(n), END_CORRECTIONS[i]));
  const factor = Math.sqrt((1 - squares(ends)) / squares(scores.subarray(ends.length)));
  const weights = new Float64Array(n);
  scores.forEach((score, i) => {
    weights[n - 1 - i] = i < ends.length ? ends[i] : score * factor;
    weights[i] = -weights[n - 1 - i];
  });
  return weights;
}

/** `1 - W`, from the residuals of the fit, since large samples put `W` too near 1 to subtract. */
function shortfallOf(sorted: Sample, weights: Expr): { shortfall: Expr; total: Expr } {
  const { deviations } = new Centred(sorted);
  const slope = sorted.sum(deviations.mul(weights));
  const total = sorted.sum(deviations.square());
  return { shortfall: sorted.sum(deviations.sub(weights.mul(slope)).square()).div(total), total };
}

function readShortfall(
  batch: Batch,
): Promise<Record<'count' | 'shortfall' | 'total', Float64Array>> {
  const [sample] = batch.samples;
  const { count, length } = sample;
  if (!sample.included) {
    return batch.read({
      count,
      ...shortfallOf(new Sample(sample.sorted()), sharedRow(coefficients(length))),
    });
  }
  return staged(batch, sample.sorted(), { count }, async (stage, found) => {
    const weights = scoresByCount(found.count, length, coefficients);
    return { ...found, ...(await stage.read(shortfallOf(stage.samples[0], weights))) };
  });
}

function pvalueOf(shortfall: number, n: number): number {
  if (n === LEAST_COUNT) {
    return Math.max(0, 1 - (6 / Math.PI) * Math.asin(Math.sqrt(shortfall)));
  }
  const isSmall = n <= 11;
  const { mean, logStd } = isSmall ? SMALL : LARGE;
  const size = isSmall ? n : Math.log(n);
  const y = isSmall ? -Math.log(horner(n, SMALL.bound) - Math.log(shortfall)) : Math.log(shortfall);
  return ndtr((horner(size, mean) - y) / Math.exp(horner(size, logStd)));
}

/**
 * Shapiro and Wilk's test of whether a sample is normal, by Royston's (1995) method. The statistic
 * `W` is near 1 for normal data. It needs 3 values, and its p-value is calibrated up to 5,000. The
 * default `axis` is `null`.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.shapiro([1, 2, 4]);
 * statistic; // 0.9643
 * pvalue; // 0.6369
 * ```
 */
export async function shapiro<X extends Data, const O extends ShapiroOptions = None>(
  x: X,
  options?: Exactly<O, ShapiroOptions>,
): Promise<TestResult<PerSlice<X, O, null>>> {
  const call = new Call('shapiro');
  const batch = new Batch(
    call,
    [{ arrays: { x } }],
    readOptions(call, options, reductionSchema(null)),
  );
  const { count, shortfall, total } = await readShortfall(batch);

  const outcome = new Outcome(batch);
  for (let row = 0; row < batch.rows; row++) {
    if (!hasEnough(call, count[row], LEAST_COUNT)) {
      continue;
    }
    const isConstant = total[row] === 0;
    if (isConstant) {
      call.warn('a slice is constant, so its result says nothing about normality');
    } else if (count[row] > MOST_FITTED) {
      call.warn(`beyond ${MOST_FITTED} observations the p-value may be inaccurate`);
    }
    outcome.statistic[row] = isConstant ? 1 : 1 - shortfall[row];
    outcome.pvalue[row] = isConstant ? 1 : pvalueOf(shortfall[row], count[row]);
  }
  return outcome.publish('Shapiro-Wilk test');
}
