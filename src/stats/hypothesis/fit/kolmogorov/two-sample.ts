import { columns, where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { LimitError } from '#core/errors.js';
import { oneOf, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions, type Steps } from '#core/progress.js';
import { roundHalfToEven } from '#core/rounding.js';
import { Sample } from '#core/sample.js';
import type { Data, Exactly, None } from '#core/types.js';
import { kstwoSf } from '../../../distributions/continuous/kstwo-tails.js';
import {
  alternativeRule,
  type Alternative,
  type AlternativeOptions,
  type SamplesOptions,
} from '../../common/options.js';
import { hasEnough } from '../../common/outcome.js';
import type { PerSlice } from '../../common/result.js';
import { independentBatch, samplesSchema } from '../../common/samples.js';
import { reachProbability } from './lattice.js';
import { GapOutcome, type KstestResult } from './result.js';

export interface Ks2sampOptions extends SamplesOptions, AlternativeOptions, ProgressOptions {
  /** `'auto'`, the default, is exact if neither sample has over 10,000 values. No method allows for ties. */
  method?: 'auto' | 'exact' | 'asymp';
}

const MOST_AUTO_EXACT = 10_000;
/** The product of unequal sizes at which the exact walk takes some tens of seconds. */
const MOST_PAIRS = 1e11;
/** Relative to `m n`, what rounding can add to a gap. It is below 1 wherever gaps are exact. */
const SLACK = { host: 0, tensor: 2 ** -23 };

/** Where the distribution functions differ most, and how many of each sample lie up to there. */
function widestGap(
  batch: Batch,
  alternative: Alternative,
): Record<'location' | 'i' | 'j' | 'sign', Expr> {
  const [m, n] = batch.samples.map((sample) => sample.count);
  const [x, y] = batch.samples.map((sample) => sample.sorted());
  const points = x.concat(y);
  const pooled = new Sample(points, points.eq(points));
  const gaps = x.countUpTo(points).mul(n).sub(y.countUpTo(points).mul(m));
  const isAbove =
    alternative === 'two-sided'
      ? pooled.max(gaps).ge(pooled.min(gaps).neg())
      : Number(alternative === 'greater');
  const sign = where(isAbove, 1, -1);
  const widest = where(isAbove, pooled.max(gaps), pooled.min(gaps).neg());
  const isWidest = gaps.mul(sign).ge(widest.sub(m.mul(n).mul(SLACK[batch.path])));
  const location = points.take(pooled.keep(isWidest).min(columns(points.cols)));
  return { location, i: x.countUpTo(location), j: y.countUpTo(location), sign };
}

/** Smirnov's limit; for one side, with the correction of Hodges (1958). */
function asymptoticPvalue(m: number, n: number, d: number, twoSided: boolean): number {
  const effective = (m * n) / (m + n);
  if (twoSided) {
    const size = roundHalfToEven(effective);
    return size > 0 ? kstwoSf(d, size) : NaN;
  }
  return Math.exp(-2 * effective * d * d - (2 * d * (m + n + Math.min(m, n))) / (3 * (m + n)));
}

export async function testTwoSamples<Result>(
  call: Call,
  samples: Record<string, unknown>,
  options: unknown,
): Promise<Result> {
  const { alternative, method, ...settings } = readOptions(call, options, {
    ...samplesSchema(),
    ...progressSchema(),
    alternative: alternativeRule(),
    method: oneOf(['auto', 'exact', 'asymp']).or('auto'),
  });
  const progress = new Progress(settings);
  const batch = independentBatch(call, samples, settings);
  const [first, second] = batch.samples;
  const found = await batch.read({
    m: first.count,
    n: second.count,
    ...widestGap(batch, alternative),
  });

  function* pvalueOf(m: number, n: number, gap: number): Steps<number> {
    const twoSided = alternative === 'two-sided';
    if (method === 'asymp' || (method === 'auto' && Math.max(m, n) > MOST_AUTO_EXACT)) {
      return asymptoticPvalue(m, n, gap / (m * n), twoSided);
    }
    if (m !== n && m * n > MOST_PAIRS) {
      throw call.error(
        "the samples are too large for an exact p-value; use method 'asymp'",
        LimitError,
      );
    }
    return yield* reachProbability(m, n, gap, twoSided);
  }

  const outcome = new GapOutcome(batch);
  // The statistic takes few values, so many slices share a p-value.
  const known = new Map<string, number>();
  for (let row = 0; row < batch.rows; row++) {
    const [m, n, sign] = [found.m[row], found.n[row], found.sign[row]];
    if (!hasEnough(call, Math.min(m, n))) {
      continue;
    }
    const gap = Math.max(0, sign * (found.i[row] * n - found.j[row] * m));
    const key = `${m} ${n} ${gap}`;
    const pvalue =
      known.get(key) ??
      (await progress.part(row / batch.rows, (row + 1) / batch.rows).run(pvalueOf(m, n, gap)));
    known.set(key, pvalue);
    outcome.statistic[row] = gap / (m * n);
    outcome.pvalue[row] = pvalue;
    outcome.statisticLocation[row] = found.location[row];
    outcome.statisticSign[row] = sign;
  }
  await progress.report(1);
  return outcome.publishGaps(batch, 'Two-sample Kolmogorov-Smirnov test');
}

/**
 * The Kolmogorov-Smirnov test of whether two independent samples come from one continuous
 * distribution. The statistic is the widest gap between their distribution functions; `'greater'`
 * counts only gaps where that of `data1` is the higher, which is where its values are smaller.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.ks2samp([1, 2, 3], [4, 5, 6, 7]);
 * statistic; // 1
 * pvalue; // 0.0571
 * ```
 */
export async function ks2samp<
  X extends Data,
  Y extends Data,
  const O extends Ks2sampOptions = None,
>(
  data1: X,
  data2: Y,
  options?: Exactly<O, Ks2sampOptions>,
): Promise<KstestResult<PerSlice<X | Y, O>>> {
  return testTwoSamples(new Call('ks2samp'), { data1, data2 }, options);
}
