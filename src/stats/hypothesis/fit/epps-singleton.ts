import { columns, lift, where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { concatAll } from '#core/columns.js';
import { listOf, number, readOptions } from '#core/options.js';
import { readSettled } from '#core/settle.js';
import type { Data, Exactly, None } from '#core/types.js';
import { chdtrc } from '../../../special/scalar/index.js';
import { middleOf, quantileOf } from '../../summary/formulas/quantiles.js';
import { turnRemover } from '../../summary/formulas/turns.js';
import type { SamplesOptions } from '../common/options.js';
import { hasEnough, Outcome } from '../common/outcome.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { independentBatch, pool, samplesSchema } from '../common/samples.js';
import { staged } from '../common/stages.js';

export interface EppsSingleton2sampOptions extends SamplesOptions {
  /** Where to compare the characteristic functions, in units of one over half the interquartile range; `[0.4, 0.8]` by default. */
  t?: readonly number[];
}

const LEAST_COUNT = 5;
const MOST_POINTS = 6;
/** Beyond this, float32 holds too little of an outlier's phase. */
const LARGEST_FLOAT32_ANGLE = 32;
/** A feature whose variance, given the earlier ones, is below this depends on them. */
const NEGLIGIBLE_VARIANCE = { host: 1e-15, tensor: 1e-10 };

/** The pooled values in units of half their interquartile range; NaN for those that do not count. */
function standardise(batch: Batch): { values: Expr; unit: Expr } {
  const pooled = pool(batch.samples);
  // A shift only rotates the characteristic functions, so a large offset can be taken out.
  const origin = middleOf(pooled);
  const unit = quantileOf(pooled, 0.75, 'linear', origin)
    .sub(quantileOf(pooled, 0.25, 'linear', origin))
    .mul(0.5);
  return { values: pooled.fill(NaN, pooled.values.sub(origin).div(unit)), unit };
}

/**
 * How the samples differ in the means of `cos tx` and `sin tx`, and the rows of a triangular root of
 * that difference's covariance. Gram-Schmidt finds it without squaring the condition number.
 */
function compareFeatures(
  stage: Batch,
  firstLength: number,
  t: readonly number[],
  hasOutliers: boolean,
): { difference: Expr; root: Expr } {
  const [pooled] = stage.samples;
  const isFirst = columns(pooled.length).lt(firstLength);
  const [x, y] = [pooled.keep(isFirst), pooled.keep(isFirst.not())];
  const removeTurns =
    hasOutliers && stage.path === 'host' ? turnRemover(2 * Math.PI, 'host') : undefined;
  // Taking every column stores a feature, so that the many passes below need not compute it again.
  const features = t
    .map((point) => pooled.values.mul(point))
    .map((angle) => removeTurns?.(angle) ?? angle)
    .flatMap((angle) => [angle.cos(), angle.sin()])
    .map((feature) => feature.take(columns(pooled.length)));
  const weight = pooled.count.sqrt().div(where(isFirst, x.count, y.count));
  const residuals = features.map((f) => f.sub(where(isFirst, x.mean(f), y.mean(f))).mul(weight));

  const root: Expr[] = [];
  for (let i = 0; i < residuals.length; i++) {
    const products = residuals.slice(i).map((other) => pooled.sum(residuals[i].mul(other)));
    const [variance] = products;
    const inverseNorm = where(
      variance.gt(NEGLIGIBLE_VARIANCE[stage.path]),
      variance.sqrt().reciprocal(),
      0,
    );
    root.push(lift(0).widen(i), ...products.map((product) => product.mul(inverseNorm)));
    for (let j = i + 1; j < residuals.length; j++) {
      residuals[j] = residuals[j].sub(residuals[i].mul(products[j - i].mul(inverseNorm.square())));
    }
  }
  return {
    difference: concatAll(features.map((f) => x.mean(f).sub(y.mean(f)))),
    root: concatAll(root),
  };
}

function readFeatures(
  batch: Batch,
  t: readonly number[],
): Promise<Record<'m' | 'n' | 'spread' | 'doubtful' | 'difference' | 'root', Float64Array>> {
  const [first, second] = batch.samples;
  const { values, unit } = standardise(batch);
  const doubtful = values
    .abs()
    .max()
    .gt(LARGEST_FLOAT32_ANGLE / Math.max(...t));
  const totals = { m: first.count, n: second.count, spread: unit, doubtful };
  return staged(batch, values, totals, async (stage, found) => ({
    ...found,
    ...(await stage.read(compareFeatures(stage, first.length, t, found.doubtful.includes(1)))),
  }));
}

const dot = (a: Float64Array, b: Float64Array): number =>
  a.reduce((sum, x, i) => sum + x * b[i], 0);

/** `dᵀ (RᵀR)⁺ d` for the independent `rows` of `R`: the squared length of the `z` that best solves `Rᵀz = d`. */
function pseudoInverseForm(rows: Float64Array[], d: Float64Array): number {
  const basis: Float64Array[] = [];
  function takeOutBasis(vector: Float64Array): number[] {
    return basis.map((unit) => {
      const along = dot(unit, vector);
      unit.forEach((x, i) => (vector[i] -= along * x));
      return along;
    });
  }
  const coordinates = rows.map((row) => {
    const along = takeOutBasis(row);
    const norm = Math.sqrt(dot(row, row));
    basis.push(row.map((x) => x / norm));
    return [...along, norm];
  });
  const target = takeOutBasis(d);
  let form = 0;
  for (let i = rows.length - 1; i >= 0; i--) {
    const z = target[i] / coordinates[i][i];
    coordinates[i].forEach((x, j) => (target[j] -= z * x));
    form += z * z;
  }
  return form;
}

function smallSampleFactor(m: number, n: number): number {
  return Math.max(m, n) < 25 ? 1 / (1 + (m + n) ** -0.45 + 10.1 * (m ** -1.7 + n ** -1.7)) : 1;
}

/**
 * Epps and Singleton's (1986) test of whether two independent samples come from one distribution,
 * which may be discrete. It compares their characteristic functions, and needs 5 values in each.
 *
 * @example
 * ```ts
 * const { pvalue } = await stats.eppsSingleton2samp([0, 1, 1, 2, 3, 5], [2, 4, 4, 6, 7, 9]);
 * pvalue; // 0.406
 * ```
 */
export async function eppsSingleton2samp<
  X extends Data,
  Y extends Data,
  const O extends EppsSingleton2sampOptions = None,
>(
  x: X,
  y: Y,
  options?: Exactly<O, EppsSingleton2sampOptions>,
): Promise<TestResult<PerSlice<X | Y, O>>> {
  const call = new Call('eppsSingleton2samp');
  const { t, ...settings } = readOptions(call, options, {
    ...samplesSchema(),
    t: listOf(number(Number.MIN_VALUE, Number.MAX_VALUE))
      .where(
        `a list of 1 to ${MOST_POINTS} positive numbers`,
        ({ length }) => length > 0 && length <= MOST_POINTS,
      )
      .or([0.4, 0.8]),
  });
  const batch = independentBatch(call, { x, y }, settings);
  const { m, n, spread, difference, root } = await readSettled(batch, (slices) =>
    readFeatures(slices, t),
  );

  const outcome = new Outcome(batch);
  const size = 2 * t.length;
  const vectorAt = (array: Float64Array, i: number): Float64Array =>
    array.subarray(i * size, (i + 1) * size);
  for (let row = 0; row < batch.rows; row++) {
    if (!hasEnough(call, Math.min(m[row], n[row]), LEAST_COUNT)) {
      continue;
    }
    const rows = Array.from({ length: size }, (_, i) => vectorAt(root, row * size + i)).filter(
      (entries, i) => entries[i] > 0,
    );
    if (!(spread[row] > 0 && spread[row] < Infinity) || rows.length === 0) {
      call.warn('a slice has too little spread or is not finite, so its result is NaN');
      continue;
    }
    if (rows.length < size) {
      call.warn('the covariance of a slice is singular, so the test has fewer degrees of freedom');
    }
    const form = pseudoInverseForm(rows, vectorAt(difference, row));
    outcome.statistic[row] = (m[row] + n[row]) * form * smallSampleFactor(m[row], n[row]);
    outcome.pvalue[row] = chdtrc(rows.length, outcome.statistic[row]);
  }
  return outcome.publish('Epps-Singleton test');
}
