import { Call } from '#core/call.js';
import { publishHost } from '#core/evaluate.js';
import { toHostArray, type HostArray } from '#core/input.js';
import type { NDArray } from '#core/ndarray.js';
import { oneOf, optionalArray, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import { rearrange } from '#core/rearrange.js';
import { broadcastShapes, padShape, type Shape } from '#core/shape.js';
import type { Data, Exactly, HostResult, None, OptionOr, RankOf } from '#core/types.js';
import { betainccinv, betaincinv, ndtri } from '../../../special/scalar/index.js';
import { binom } from '../../distributions/discrete/binomial.js';
import {
  alternativeRule,
  confidenceLevelRule,
  type Alternative,
  type AlternativeOptions,
} from '../common/options.js';
import {
  toResult,
  type ConfidenceOptions,
  type Interval,
  type TestResult,
} from '../common/result.js';
import { sliceBySlice } from '../common/steps.js';
import { withoutTensors } from '../parametric/host-arrays.js';
import { exactPvalue } from './exact.js';

export interface BinomtestOptions extends AlternativeOptions, ProgressOptions {
  /** The probability of success under the null hypothesis; 0.5 by default. */
  p?: Data;
}

export interface ProportionCiOptions extends ConfidenceOptions {
  /** Clopper and Pearson's `'exact'` by default; or Wilson's score interval, `'wilsoncc'` with a continuity correction. */
  method?: 'exact' | 'wilson' | 'wilsoncc';
}

/** Its statistic is the proportion `k / n`. */
export interface BinomtestResult<Value = number> extends TestResult<Value> {
  readonly k: Value;
  readonly n: Value;
  readonly alternative: Alternative;
  /** A confidence interval for the probability of success, one-sided if the test is. */
  proportionCi(options?: ProportionCiOptions): Interval<Value>;
}

interface Trials {
  readonly k: Float64Array;
  readonly n: Float64Array;
  readonly p: Float64Array;
  readonly shape: Shape;
}

function readTrials(call: Call, given: Record<'k' | 'n' | 'p', unknown>): Trials {
  const names = ['k', 'n', 'p'] as const;
  const arrays = names.map((name) => toHostArray(call, name, given[name]));
  const shape = broadcastShapes(
    call,
    arrays.map((array, i) => ({ name: names[i], shape: array.shape })),
  );
  const full = padShape(shape, 1);
  const [k, n, p] = arrays.map(
    (array) => (rearrange(array, full, [...full.keys()]) as HostArray).data,
  );
  for (let i = 0; i < k.length; i++) {
    if (n[i] < 1 || n[i] % 1 > 0 || n[i] >= Number.MAX_SAFE_INTEGER) {
      throw call.error(`n must be an integer from 1 to 2^53 - 2, but is ${n[i]}`);
    }
    if (k[i] < 0 || k[i] % 1 > 0 || k[i] > n[i]) {
      throw call.error(`k must be an integer from 0 to n, but is ${k[i]} where n is ${n[i]}`);
    }
    if (p[i] < 0 || p[i] > 1) {
      throw call.error(`p must be from 0 to 1, but is ${p[i]}`);
    }
  }
  return { k, n, p, shape };
}

/** The end of an interval on one `side`, -1 or 1, that leaves out the probability `tail`. */
function bound(
  k: number,
  n: number,
  side: number,
  tail: number,
  method: ProportionCiOptions['method'],
): number {
  if (k === (side < 0 ? 0 : n)) {
    return k / n;
  }
  if (method === 'exact') {
    return side < 0 ? betaincinv(k, n - k + 1, tail) : betainccinv(k + 1, n - k, tail);
  }
  const z = -side * ndtri(tail);
  if (Math.abs(z) === Infinity) {
    return z < 0 ? 0 : 1;
  }
  const count = method === 'wilsoncc' ? k + side / 2 : k;
  const reach = z * Math.sqrt((count * (n - count)) / n + (z * z) / 4);
  return (count + (z * z) / 2 + reach) / (n + z * z);
}

function proportionCi(
  { k, n, shape }: Trials,
  alternative: Alternative,
  options: unknown,
): Interval<number | NDArray> {
  const { confidenceLevel, method } = readOptions(new Call('binomtest.proportionCi'), options, {
    confidenceLevel: confidenceLevelRule(),
    method: oneOf(['exact', 'wilson', 'wilsoncc']).or('exact'),
  });
  const tail = (1 - confidenceLevel) / (alternative === 'two-sided' ? 2 : 1);
  function end(side: number, isOpen: boolean): number | NDArray {
    const data = k.map((successes, i) =>
      Number.isNaN(successes + n[i])
        ? NaN
        : isOpen
          ? Math.max(side, 0)
          : bound(successes, n[i], side, tail, method),
    );
    return publishHost({ data, shape });
  }
  return { low: end(-1, alternative === 'less'), high: end(1, alternative === 'greater') };
}

/**
 * The exact test of whether `k` successes in `n` trials agree with a probability of success `p`. The
 * three broadcast together, with a test for each entry.
 *
 * @example
 * ```ts
 * const result = await stats.binomtest(9, 10);
 * result.pvalue; // 0.0215
 * result.proportionCi({ confidenceLevel: 0.95 }).low; // 0.555
 * ```
 */
export async function binomtest<
  K extends Data,
  N extends Data,
  const O extends BinomtestOptions = None,
>(
  k: K,
  n: N,
  options?: Exactly<O, BinomtestOptions>,
): Promise<BinomtestResult<HostResult<RankOf<K | N | OptionOr<O, 'p', never>>>>> {
  const call = new Call('binomtest');
  const { p, alternative, ...settings } = readOptions(call, options, {
    p: optionalArray().or(0.5),
    alternative: alternativeRule(),
    ...progressSchema(),
  });
  const progress = new Progress(settings);
  const trials = await withoutTensors(call, { k, n, p }, (given) => readTrials(call, given));
  const pvalue = new Float64Array(trials.k.length).fill(NaN);
  await progress.run(
    sliceBySlice(pvalue.length, (i) => {
      const [successes, greatest, chance] = [trials.k[i], trials.n[i], trials.p[i]];
      if (!Number.isNaN(successes + greatest + chance)) {
        const mode = Math.min(Math.floor((greatest + 1) * chance), greatest);
        pvalue[i] = exactPvalue(
          binom(greatest, chance),
          { mode, greatest },
          successes,
          alternative,
        );
      }
    }),
  );
  const wrap = (data: Float64Array): number | NDArray => publishHost({ data, shape: trials.shape });
  const statistic = wrap(trials.k.map((successes, i) => successes / trials.n[i]));
  return toResult(
    'Binomial test',
    { k: wrap(trials.k), n: wrap(trials.n), alternative, statistic, pvalue: wrap(pvalue) },
    { proportionCi: (given: unknown) => proportionCi(trials, alternative, given) },
  );
}
