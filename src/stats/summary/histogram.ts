import type { Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { pathOf, type PublicArray } from '#core/evaluate.js';
import { toInput } from '#core/input.js';
import { onPath, tidyFor } from '#core/kernel.js';
import { boolean, integer, oneOf, optionalArray, readOptions } from '#core/options.js';
import {
  reductionSchema,
  sliceSchema,
  type ReductionOptions,
  type SliceOptions,
} from '#core/slicing.js';
import { weightsIfAny } from '#core/statistic.js';
import type { Data, Exactly, None, Reduced } from '#core/types.js';
import { Binning } from './bins/binning.js';
import { gridOf, MAX_BINS, rangeRule, readBins } from './bins/grid.js';
import { BIN_RULES, countByRule, type BinRule } from './bins/rules.js';
import { relativeWeights, weightsOf } from './formulas/weights.js';
import { LenientBatch } from './lenient.js';
import type { Resized } from './results.js';

export interface HistogramOptions extends SliceOptions {
  /** A number of equal bins (10 by default), their edges, or a rule that finds the number. */
  bins?: number | BinRule | Data;
  /** What equal bins cover; by default each slice's own range. */
  range?: readonly [low: number, high: number] | null;
  /** What each value adds to its bin; 1 by default. */
  weights?: Data;
  /** True scales the result so that its integral is 1. */
  density?: boolean;
}

export interface HistogramResult<Values> {
  hist: Values;
  /** One more than there are bins, for each slice. */
  binEdges: Values;
}

export interface FrequencyOptions extends ReductionOptions {
  /** 10 by default. */
  numbins?: number;
  /** What the bins cover. By default the first and last are centred on each slice's extremes. */
  defaultreallimits?: readonly [low: number, high: number] | null;
  /** What each value adds to its bin; 1 by default. */
  weights?: Data;
}

interface FrequencyBins<Value> {
  /** The lower edge of the first bin. */
  lowerlimit: Value;
  binsize: Value;
  /** How many values are in no bin. */
  extrapoints: Value;
}

export interface CumfreqResult<Values, Value> extends FrequencyBins<Value> {
  cumcount: Values;
}

export interface RelfreqResult<Values, Value> extends FrequencyBins<Value> {
  frequency: Values;
}

type PerBin<A, O> = Resized<A, Omit<O, 'keepdims'>, null>;

/** What is in each bin. For `'relative'` totals, each slice has a scale of its own. */
function totals(batch: Batch, binning: Binning, scale: 'absolute' | 'relative' = 'absolute'): Expr {
  const [[weights]] = batch.companions;
  if (!weights) {
    return binning.counts;
  }
  return binning.sums(
    scale === 'absolute' ? weights : relativeWeights(batch.samples[0], weightsOf(batch)!),
  );
}

/**
 * How many values fall in each bin. A bin includes its lower edge, and the last its upper edge too.
 * As in NumPy, all of `a` is one sample unless `axis` says otherwise.
 *
 * @example
 * ```ts
 * const { hist, binEdges } = stats.histogram([0, 1, 1, 4], { bins: 2 });
 * hist; // [3, 1]
 * binEdges; // [0, 2, 4]
 * ```
 */
export function histogram<A extends Data, const O extends HistogramOptions = None>(
  a: A,
  options?: Exactly<O, HistogramOptions>,
): HistogramResult<PerBin<A, O>>;
export function histogram(a: Data, options?: HistogramOptions): HistogramResult<unknown> {
  const call = new Call('histogram');
  const { range, weights, density, ...settings } = readOptions(call, options, {
    ...sliceSchema(null),
    bins: optionalArray().or(10),
    range: rangeRule(),
    weights: optionalArray(),
    density: boolean().or(false),
  });
  const bins =
    typeof settings.bins === 'string'
      ? oneOf(BIN_RULES).read(call, 'bins', settings.bins)
      : readBins(call, settings.bins);
  const inputs = [toInput(call, 'a', a), ...(typeof bins === 'object' ? [bins] : [])];
  return tidyFor(inputs, () => {
    const arrays = { a: onPath(pathOf(inputs), inputs[0]), ...weightsIfAny(weights) };
    const batch = new LenientBatch(call, [{ arrays, matched: 'weights' }], settings);
    if (typeof bins === 'string' && 'weights' in arrays) {
      throw call.error(`bins '${bins}' cannot be used with weights; give a count or the edges`);
    }
    const [sample] = batch.samples;
    const grid = gridOf(
      batch,
      sample,
      typeof bins === 'string' ? countByRule(batch, bins, range) : bins,
      range,
    );
    const hist = totals(batch, new Binning(sample, grid), density ? 'relative' : 'absolute');
    return batch.compute({
      hist: batch.resized(density ? hist.div(hist.sum()).div(grid.widths) : hist),
      binEdges: batch.resized(grid.edges),
    });
  });
}

function frequencies(
  call: Call,
  a: unknown,
  options: unknown,
  convert: (totals: Expr, count: Expr) => Expr,
): FrequencyBins<PublicArray> & { values: PublicArray } {
  const { numbins, defaultreallimits, weights, ...settings } = readOptions(call, options, {
    ...reductionSchema(null),
    numbins: integer(1, MAX_BINS).or(10),
    defaultreallimits: rangeRule(),
    weights: optionalArray(),
  });
  if (numbins === 1 && !defaultreallimits) {
    throw call.error('numbins must be at least 2 unless defaultreallimits is given');
  }
  const batch = new LenientBatch(
    call,
    [{ arrays: { a, ...weightsIfAny(weights) }, matched: 'weights' }],
    settings,
  );
  const [sample] = batch.samples;
  const grid = gridOf(batch, sample, numbins, defaultreallimits, 0.5);
  const binning = new Binning(sample, grid);
  const outside = sample.sum(sample.values.eq(sample.values)).sub(binning.counts.sum());
  return batch.compute({
    values: batch.resized(convert(totals(batch, binning), sample.count)),
    lowerlimit: batch.reduced(grid.edges.take(0)),
    binsize: batch.reduced(grid.widths.take(0)),
    extrapoints: batch.reduced(outside),
  });
}

/**
 * A cumulative histogram: how many values lie in each bin or an earlier one. `axis` is `null` by default.
 *
 * @example
 * ```ts
 * stats.cumfreq([1, 4, 2, 1, 3, 1], { numbins: 4 }).cumcount; // [3, 4, 5, 6]
 * ```
 */
export function cumfreq<A extends Data, const O extends FrequencyOptions = None>(
  a: A,
  options?: Exactly<O, FrequencyOptions>,
): CumfreqResult<PerBin<A, O>, Reduced<A, O, null>>;
export function cumfreq(a: Data, options?: FrequencyOptions): CumfreqResult<unknown, unknown> {
  const { values, ...bins } = frequencies(new Call('cumfreq'), a, options, (row) => row.cumsum());
  return { cumcount: values, ...bins };
}

/**
 * A relative histogram: each bin's total over the number of values. `axis` is `null` by default.
 *
 * @example
 * ```ts
 * stats.relfreq([1, 1, 1, 2], { numbins: 2 }).frequency; // [0.75, 0.25]
 * ```
 */
export function relfreq<A extends Data, const O extends FrequencyOptions = None>(
  a: A,
  options?: Exactly<O, FrequencyOptions>,
): RelfreqResult<PerBin<A, O>, Reduced<A, O, null>>;
export function relfreq(a: Data, options?: FrequencyOptions): RelfreqResult<unknown, unknown> {
  const { values, ...bins } = frequencies(new Call('relfreq'), a, options, (row, count) =>
    row.div(count),
  );
  return { frequency: values, ...bins };
}
