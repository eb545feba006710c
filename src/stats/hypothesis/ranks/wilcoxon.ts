import { columns, lift, where, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { boolean, either, oneOf, optionalArray, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import { allFinished } from '#core/read.js';
import type { Sample } from '#core/sample.js';
import { readSettled } from '#core/settle.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None, OptionOr } from '#core/types.js';
import type { PermutationMethod } from '../../resampling/methods.js';
import { withSecondArray } from '../../summary/arguments.js';
import { Midranks } from '../../summary/formulas/ranks.js';
import { alternativeRule, type AlternativeOptions } from '../common/options.js';
import { hasEnough, Outcome, varies } from '../common/outcome.js';
import { normalPvalue } from '../common/pvalue.js';
import { isPermutation, permutationRule } from '../common/resampled.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { signedRankSum } from './exact/distributions.js';
import { ExactTests, methodRule, type RankTestMethod } from './exact/tests.js';
import { exactSum, readTotals, type Totals } from './totals.js';

export type ZeroMethod = 'wilcox' | 'pratt' | 'zsplit';

export interface WilcoxonOptions extends ReductionOptions, AlternativeOptions, ProgressOptions {
  /** The second of each pair, if `x` does not hold the differences. It may also be the second argument. */
  y?: Data | null;
  /**
   * Differences of zero are dropped before ranking (`'wilcox'`, the default) or after it (`'pratt'`),
   * or their ranks are split between the two signs (`'zsplit'`).
   */
  zeroMethod?: ZeroMethod;
  /** Move the statistic by ½ for continuity in the normal approximation. False by default. */
  correction?: boolean;
  /**
   * `'auto'`, the default, is exact for up to 50 pairs, or up to 13 if there are ties or zeros, for
   * which it then allows. `'exact'` always uses the distribution for untied ranks. A
   * `PermutationMethod` allows for ties and zeros at any size.
   */
  method?: RankTestMethod | PermutationMethod;
}

export interface WilcoxonResult<Value = number> extends TestResult<Value> {
  /** The standardised statistic of the normal approximation, whichever method gave the p-value. */
  readonly zstatistic: Value;
}

const MAX_EXACT = 50;
const MAX_EXACT_WITH_TIES = 13;

type SignedRanks = Totals<'count' | 'zeros' | 'positive' | 'tieTerm' | 'lowestRanks' | 'doubtful'>;

/** Whether float32 may have rounded a difference: one neither of close values nor of whole ones. */
function mayRound(pairs: Sample, y: Expr): Expr {
  const x = pairs.values;
  const size = x.sub(y).abs();
  const isClose = size.le(x.abs().atMost(y.abs()));
  const isWhole = x
    .floor()
    .eq(x)
    .and(y.floor().eq(y))
    .and(size.lt(2 ** 24));
  return pairs.any(isClose.or(isWhole).not());
}

function rankDifferences(
  batch: Batch,
  zeroMethod: ZeroMethod,
  mayBeShort: boolean,
): Promise<SignedRanks> {
  const [pairs] = batch.samples;
  const y: Expr | undefined = batch.companions[0][0];
  // Equal infinities do not differ.
  const differences = y ? where(pairs.values.eq(y), 0, pairs.values.sub(y)) : pairs.values;
  if (y) {
    const overflows = pairs.values.isFinite().and(y.isFinite()).and(differences.isFinite().not());
    batch.warnIf(pairs.any(overflows), 'a difference exceeds the greatest number, and may tie');
  }
  const isZero = differences.eq(0);
  const sizes = pairs.with(differences.abs());
  const ranked = zeroMethod === 'wilcox' ? sizes.keep(isZero.not()) : sizes;
  const ranks = new Midranks(ranked);
  const { sorted } = ranks;
  const tieTerm = ranks.tieTerm(zeroMethod === 'pratt' ? sorted.keep(sorted.values.gt(0)) : sorted);
  return readTotals(batch, {
    count: pairs.count,
    zeros: pairs.sum(isZero),
    positive: exactSum(pairs.keep(differences.gt(0)), ranks.of(ranked.fill(NaN)), pairs.length),
    tieTerm,
    lowestRanks: mayBeShort ? ranks.inOrder.take(columns(MAX_EXACT_WITH_TIES)) : lift(NaN),
    // Rounding keeps the order of the differences, and can only make them equal.
    doubtful: y && batch.path === 'tensor' ? tieTerm.gt(0).and(mayRound(pairs, y)) : lift(0),
  });
}

function readSignedRanks(batch: Batch, zeroMethod: ZeroMethod): Promise<SignedRanks> {
  const [{ included, length }] = batch.samples;
  const mayBeShort = included !== undefined || length <= MAX_EXACT_WITH_TIES;
  return readSettled(batch, (slices) => rankDifferences(slices, zeroMethod, mayBeShort));
}

const sumUpTo = (n: number): number => (n * (n + 1)) / 2;
const sumOfSquaresUpTo = (n: number): number => (n * (n + 1) * (2 * n + 1)) / 6;

/** The exact tests of short slices with ties or zeros: every way to sign the ranks that they have. */
function tiedTests(
  call: Call,
  totals: SignedRanks,
  zeroMethod: ZeroMethod,
  pvalue: Float64Array,
): { tests: ExactTests; add(row: number): void } {
  const { count, zeros, positive, lowestRanks } = totals;
  const rankedZeros = (row: number): number => (zeroMethod === 'wilcox' ? 0 : zeros[row]);
  const signedRanks = (row: number): Float64Array => {
    const first = row * MAX_EXACT_WITH_TIES + rankedZeros(row);
    return lowestRanks.subarray(first, first + count[row] - zeros[row]);
  };
  const tests = new ExactTests(call, pvalue, (row) =>
    signedRankSum(Array.from(signedRanks(row), (rank) => 2 * rank)),
  );
  function add(row: number): void {
    // The set of distinct ranks, one bit for each, settles how often each of them occurs.
    const distinct = signedRanks(row).reduce((bits, rank) => bits | (1 << (2 * rank)), 0);
    tests.add(row, distinct * (MAX_EXACT_WITH_TIES + 1) + rankedZeros(row), 2 * positive[row]);
  }
  return { tests, add };
}

/**
 * Wilcoxon's (1945) signed-rank test of whether the differences `x - y` are symmetric about zero.
 * The statistic is the sum of the ranks of `|x - y|` over the positive differences, or for a
 * two-sided test the lesser of the sums for the two signs.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.wilcoxon([12, 15, 9, 20, 17, 14], [10, 11, 10, 12, 12, 11]);
 * statistic; // 1
 * pvalue; // 0.0625
 * ```
 */
export function wilcoxon<X extends Data, const O extends WilcoxonOptions = None>(
  x: X,
  options?: Exactly<O, WilcoxonOptions>,
): Promise<WilcoxonResult<PerSlice<X | OptionOr<O, 'y', never>, O>>>;
export function wilcoxon<
  X extends Data,
  Y extends Data,
  const O extends Omit<WilcoxonOptions, 'y'> = None,
>(
  x: X,
  y: Y,
  options?: Exactly<O, Omit<WilcoxonOptions, 'y'>>,
): Promise<WilcoxonResult<PerSlice<X | Y, O>>>;
export async function wilcoxon(x: Data, second?: unknown, options?: unknown): Promise<unknown> {
  const call = new Call('wilcoxon');
  const settings = readOptions(call, withSecondArray(call, 'y', second, options), {
    ...reductionSchema(),
    ...progressSchema(),
    y: optionalArray(),
    zeroMethod: oneOf<ZeroMethod>(['wilcox', 'pratt', 'zsplit']).or('wilcox'),
    correction: boolean().or(false),
    alternative: alternativeRule(),
    method: either(methodRule(), permutationRule()).or('auto'),
  });
  const { y, zeroMethod, correction, alternative, method } = settings;
  const progress = new Progress(settings);
  const arrays = y === undefined || y === null ? { x } : { x, y };
  const batch = new Batch(call, [{ arrays }], settings);
  // The share of the zeros is the same in every permutation.
  const statistic = async (resamples: Batch): Promise<Float64Array> =>
    (await readSignedRanks(resamples, zeroMethod)).positive;
  const [totals, permuted] = await allFinished([
    readSignedRanks(batch, zeroMethod),
    isPermutation(method) &&
      method.pvalues(call, arrays, { statistic, exchange: 'samples' }, settings),
  ]);
  const { count, zeros, positive, tieTerm } = totals;

  const outcome = new Outcome(batch);
  const zstatistic = new Float64Array(batch.rows).fill(NaN);
  const rankCount = (row: number): number =>
    count[row] - (zeroMethod === 'wilcox' ? zeros[row] : 0);
  const untied = new ExactTests(call, outcome.pvalue, (row) =>
    signedRankSum(Array.from({ length: rankCount(row) }, (_, i) => i + 1)),
  );
  const tied = tiedTests(call, totals, zeroMethod, outcome.pvalue);
  for (let row = 0; row < batch.rows; row++) {
    if (!hasEnough(call, count[row])) {
      continue;
    }
    const n = rankCount(row);
    const dropped = zeroMethod === 'pratt' ? zeros[row] : 0;
    const total = sumUpTo(n) - sumUpTo(dropped);
    const plus = positive[row] + (zeroMethod === 'zsplit' ? sumUpTo(zeros[row]) / 2 : 0);
    const variance = (sumOfSquaresUpTo(n) - sumOfSquaresUpTo(dropped) - tieTerm[row]) / 4;
    const statistic = alternative === 'two-sided' ? Math.min(plus, total - plus) : plus;
    const inwards = alternative === 'greater' ? -0.5 : 0.5;
    const atCentre = alternative === 'two-sided' && 2 * statistic === total;
    const shift = statistic - total / 2 + (correction && !atCentre ? inwards : 0);
    outcome.statistic[row] = statistic;
    zstatistic[row] = variance > 0 ? shift / Math.sqrt(variance) : NaN;

    const plain = tieTerm[row] === 0 && zeros[row] === 0;
    if (permuted) {
      outcome.pvalue[row] = permuted[row];
    } else if (method === 'exact' || (method === 'auto' && plain && n <= MAX_EXACT)) {
      untied.add(row, n, plus);
    } else if (method === 'auto' && count[row] <= MAX_EXACT_WITH_TIES) {
      tied.add(row);
    } else if (varies(call, variance)) {
      outcome.pvalue[row] = normalPvalue(zstatistic[row], alternative);
    }
  }
  if (!permuted) {
    await tied.tests.finish(alternative, progress.part(0, 0.5));
    await untied.finish(alternative, progress.part(0.5, 1));
  }
  return outcome.publish('Wilcoxon signed-rank test', { zstatistic: batch.wrap(zstatistic) });
}
