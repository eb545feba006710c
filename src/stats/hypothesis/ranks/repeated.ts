// Tests on subjects that each receive every treatment.
import { Batch } from '#core/batch.js';
import { Call, show } from '#core/call.js';
import { concatAll } from '#core/columns.js';
import { isTensor, toInput, toOptionalInput } from '#core/input.js';
import { boolean, integer, optionalArray, pairOf, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import { allFinished, readAsync } from '#core/read.js';
import { showShape } from '#core/shape.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None } from '#core/types.js';
import { chdtrc } from '../../../special/scalar/index.js';
import { hasEnough, Outcome, varies } from '../common/outcome.js';
import { normalPvalue } from '../common/pvalue.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { nameSamples } from '../common/samples.js';
import { readTreatmentRanks } from './blocks.js';
import { pageL } from './exact/distributions.js';
import { ExactTests, methodRule, type RankTestMethod } from './exact/tests.js';

export type FriedmanchisquareOptions = ReductionOptions;

export interface PageTrendTestOptions extends Omit<ReductionOptions, 'axis'>, ProgressOptions {
  /** The axes of the subjects and of the treatments; the last two by default. */
  axis?: readonly [subjects: number, treatments: number];
  /** Whether the data are each subject's ranks already. False by default. */
  ranked?: boolean;
  /** The rank that each treatment is predicted to have, from 1; by default they ascend. */
  predictedRanks?: Data | null;
  /**
   * `'auto'`, the default, is exact for up to 12 subjects and 8 treatments, or 20 subjects and 3
   * treatments. No method allows for ties.
   */
  method?: RankTestMethod;
}

type MethodUsed = Exclude<RankTestMethod, 'auto'>;

export interface PageTrendTestResult<Value = number> extends TestResult<Value> {
  /** How the p-value was found; for several tables, a flat list with an entry for each. */
  readonly method: Value extends number ? MethodUsed : readonly MethodUsed[];
}

/**
 * Friedman's (1937) test of whether three or more treatments differ, from their ranks within each
 * subject. Each sample holds one treatment, and a subject that lacks a value is omitted from all.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.friedmanchisquare([[1, 2, 1, 3], [4, 3, 5, 2], [6, 7, 8, 9]]);
 * statistic; // 6.5
 * pvalue; // 0.0388
 * ```
 */
export async function friedmanchisquare<
  S extends Data,
  const O extends FriedmanchisquareOptions = None,
>(
  samples: readonly S[],
  options?: Exactly<O, FriedmanchisquareOptions>,
): Promise<TestResult<PerSlice<S, O>>> {
  const call = new Call('friedmanchisquare');
  const settings = readOptions(call, options, reductionSchema());
  const batch = new Batch(
    call,
    [{ arrays: nameSamples(call, samples, 3), matched: 'pairs' }],
    settings,
  );
  const [first] = batch.samples;
  const treatments = samples.length;
  const { subjects, sums, spreads } = await readTreatmentRanks(batch, {
    values: concatAll([first.fill(NaN), ...batch.companions[0].map((x) => x.widen(first.length))]),
    subjects: first.length,
    treatments,
    bySubject: false,
    ranked: false,
  });

  const outcome = new Outcome(batch);
  for (let row = 0; row < batch.rows; row++) {
    let between = 0;
    let spread = 0;
    for (let at = row * treatments; at < (row + 1) * treatments; at++) {
      between += (sums[at] - (subjects[row] * (treatments + 1)) / 2) ** 2;
      spread += spreads[at];
    }
    if (hasEnough(call, subjects[row]) && varies(call, spread)) {
      outcome.statistic[row] = ((treatments - 1) * between) / spread;
      outcome.pvalue[row] = chdtrc(treatments - 1, outcome.statistic[row]);
    }
  }
  return outcome.publish('Friedman test');
}

async function readPrediction(call: Call, given: unknown, treatments: number): Promise<number[]> {
  const input = toOptionalInput(call, 'predictedRanks', given);
  if (!input) {
    return Array.from({ length: treatments }, (_, i) => i + 1);
  }
  const ranks = Array.from(isTensor(input) ? await readAsync(call, input) : input.data);
  const isOrder = [...ranks].sort((a, b) => a - b).every((rank, i) => rank === i + 1);
  if (input.shape.length !== 1 || ranks.length !== treatments || !isOrder) {
    throw call.error(
      `predictedRanks must hold each of 1 to ${treatments} once, but is ${show(ranks)}`,
    );
  }
  return ranks;
}

function suitsExactTest(subjects: number, treatments: number): boolean {
  return treatments <= 8 && subjects <= (treatments === 3 ? 20 : 12);
}

/**
 * Page's (1963) test of whether treatments rank in a predicted order. `data` has a row for each
 * subject and a column for each treatment; further axes hold separate tables. The statistic L is
 * the sum, over the treatments, of the predicted rank times the sum of the observed ranks.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.pageTrendTest([[1, 2, 3], [2, 5, 9], [4, 3, 8]]);
 * statistic; // 41
 * pvalue; // 0.0324
 * ```
 */
export async function pageTrendTest<D extends Data, const O extends PageTrendTestOptions = None>(
  data: D,
  options?: Exactly<O, PageTrendTestOptions>,
): Promise<PageTrendTestResult<PerSlice<D, O, [-2, -1]>>> {
  const call = new Call('pageTrendTest');
  const { ranked, predictedRanks, method, ...settings } = readOptions(call, options, {
    ...reductionSchema(),
    ...progressSchema(),
    axis: pairOf(integer()).or([-2, -1]),
    ranked: boolean().or(false),
    predictedRanks: optionalArray(),
    method: methodRule(),
  });
  const progress = new Progress(settings);
  const input = toInput(call, 'data', data);
  const { shape } = input;
  if (shape.length < 2) {
    throw call.error(
      `data must be a table of subjects by treatments, but has shape ${showShape(shape)}`,
    );
  }
  const batch = new Batch(call, [{ arrays: { data: input } }], settings);
  const [subjectAxis, treatmentAxis] = settings.axis.map((a) => (a + shape.length) % shape.length);
  const treatments = shape[treatmentAxis];
  if (treatments < 3) {
    throw call.error(`data must have at least 3 treatments, but has ${treatments}`);
  }
  const [table] = batch.samples;
  if (ranked) {
    const stray = table.any(table.values.lt(1).or(table.values.gt(treatments)));
    batch.failIf(stray, `data must hold ranks from 1 to ${treatments}, since ranked is true`);
  }
  const [predicted, { subjects, sums }] = await allFinished([
    readPrediction(call, predictedRanks, treatments),
    readTreatmentRanks(batch, {
      values: table.fill(NaN),
      subjects: shape[subjectAxis],
      treatments,
      bySubject: subjectAxis < treatmentAxis,
      ranked,
    }),
  ]);

  const outcome = new Outcome(batch);
  const exact = new ExactTests(call, outcome.pvalue, (row) => pageL(subjects[row], treatments));
  const methods = new Array<MethodUsed>(batch.rows);
  // For one subject.
  const least = (treatments * (treatments + 1) * (treatments + 2)) / 6;
  const mean = (treatments * (treatments + 1) ** 2) / 4;
  const variance = (treatments ** 3 - treatments) ** 2 / (144 * (treatments - 1));
  for (let row = 0; row < batch.rows; row++) {
    const m = subjects[row];
    const automatic = suitsExactTest(m, treatments) ? 'exact' : 'asymptotic';
    methods[row] = method === 'auto' ? automatic : method;
    if (!hasEnough(call, m, 2)) {
      continue;
    }
    let statistic = 0;
    for (let i = 0; i < treatments; i++) {
      statistic += predicted[i] * sums[row * treatments + i];
    }
    outcome.statistic[row] = statistic;
    if (methods[row] === 'exact') {
      exact.add(row, m, statistic - m * least);
    } else {
      outcome.pvalue[row] = normalPvalue(
        (statistic - m * mean) / Math.sqrt(m * variance),
        'greater',
      );
    }
  }
  await exact.finish('greater', progress);
  return outcome.publish("Page's trend test", {
    method: batch.shape.length === 0 ? methods[0] : methods,
  });
}
