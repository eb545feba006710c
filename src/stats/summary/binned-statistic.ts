import * as tf from '@tensorflow/tfjs-core';
import { where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call, show } from '#core/call.js';
import { pathOf } from '#core/evaluate.js';
import { isTensor, toInput, toOptionalInput, type Input } from '#core/input.js';
import { onPath, tidyFor } from '#core/kernel.js';
import { finiteOrZero } from '#core/moments.js';
import type { NDArray } from '#core/ndarray.js';
import { callback, either, oneOf, optionalArray, readOptions } from '#core/options.js';
import { lastAxisRows } from '#core/rearrange.js';
import type { Sample } from '#core/sample.js';
import { unitOf } from '#core/scaling.js';
import { sliceSchema, type SliceOptions } from '#core/slicing.js';
import type { ArraysIn, ByPath, Data, Exactly, None, Together } from '#core/types.js';
import { axesFromEnd } from './arguments.js';
import { Binning } from './bins/binning.js';
import { gridOf, rangeRule, readBins, type Range } from './bins/grid.js';
import { interpolate } from './formulas/quantiles.js';
import { LenientBatch } from './lenient.js';
import type { Resized } from './results.js';

const STATISTICS = ['mean', 'std', 'median', 'count', 'sum', 'min', 'max'] as const;
type StatisticName = (typeof STATISTICS)[number];
type BinFunction = (values: Float64Array) => number;

export interface BinnedStatisticOptions extends SliceOptions {
  /** `'mean'` by default. A function is called on the host for each bin, the empty ones too. */
  statistic?: StatisticName | BinFunction;
  /** A number of equal bins (10 by default), or their edges. */
  bins?: number | Data;
  /** What equal bins cover; by default the range of `x`. */
  range?: readonly [low: number, high: number] | null;
}

export interface BinnedStatisticResult<Values, Edges, Numbers> {
  statistic: Values;
  binEdges: Edges;
  /** The bin of each `x`, from 1: 0 is below the first, and one more than the last is above it or in none. */
  binnumber: Numbers;
}

function orderStatistic(binning: Binning, values: Expr, name: 'min' | 'median' | 'max'): Expr {
  const { starts, counts } = binning;
  const ordered = binning.groupedInOrder(values);
  const offset = counts.sub(1).mul({ min: 0, median: 0.5, max: 1 }[name]);
  const fraction = offset.sub(offset.floor());
  const index = starts.add(offset.floor());
  const value = interpolate(ordered.take(index), ordered.take(index.add(1)), fraction);
  const greatest = ordered.take(starts.add(counts).sub(1));
  return where(counts.gt(0).and(greatest.eq(greatest)), value, NaN);
}

function namedStatistic(binning: Binning, values: Expr, name: StatisticName): Expr {
  if (name === 'count' || name === 'sum') {
    return name === 'count' ? binning.counts : binning.sums(values);
  }
  if (name !== 'mean' && name !== 'std') {
    return orderStatistic(binning, values, name);
  }
  // The terms are divided, exactly, by more than their number, so that no sum overflows.
  const divisor = unitOf(binning.counts).mul(2);
  const meanOf = (terms: Expr): Expr =>
    binning.sums(terms.div(binning.spread(divisor))).div(binning.counts.div(divisor));
  if (name === 'mean') {
    return meanOf(values);
  }
  // Measuring from a value of the same bin removes a large offset exactly.
  const origin = binning.spread(finiteOrZero(binning.grouped(values).take(binning.starts)));
  const halves = values.mul(0.5).sub(origin.mul(0.5));
  const unit = unitOf(meanOf(halves.abs()));
  const shifted = halves.div(binning.spread(unit));
  return meanOf(shifted.sub(binning.spread(meanOf(shifted))).square())
    .sqrt()
    .mul(2)
    .mul(unit);
}

function customStatistic(
  batch: Batch,
  binning: Binning,
  values: Expr,
  statistic: BinFunction,
): Expr {
  const { grouped, boundaries } = batch.readNow({
    grouped: binning.grouped(values),
    boundaries: binning.boundaries,
  });
  const { rows, call } = batch;
  const { size } = binning;
  const data = new Float64Array(rows * size).map((_, i) => {
    const row = Math.floor(i / size);
    const start = row * batch.samples[0].length;
    const result: unknown = statistic(
      grouped.slice(start + boundaries[i + row], start + boundaries[i + row + 1]),
    );
    if (typeof result !== 'number') {
      throw call.error(`statistic must return a number, but returned ${show(result)}`);
    }
    return result;
  });
  return binning.ifDefined(lastAxisRows({ data, shape: [rows, size] }));
}

function describeBins(
  batch: Batch,
  bins: number | Input,
  range: Range | null,
): { binEdges: unknown; binnumber: unknown } {
  const [sample] = batch.samples;
  const grid = gridOf(batch, sample, bins, range);
  const { numbers } = new Binning(sample, grid);
  const { binEdges, binnumber } = batch.compute({
    binEdges: batch.resized(grid.edges),
    // Entries that do not count have a number too.
    binnumber: { ...batch.mapped(numbers), expr: numbers },
  });
  return {
    binEdges,
    binnumber: isTensor(binnumber)
      ? tf.cast(binnumber, 'int32')
      : new Int32Array((binnumber as NDArray).data),
  };
}

/**
 * A statistic of the `values` whose `x` falls in each bin. `x` is broadcast against `values`, so
 * several rows of values can share it; `axis` is -1 by default. An empty bin gives NaN, or 0 for a
 * count or sum, and a NaN value spoils only its own bin.
 *
 * @example
 * ```ts
 * stats.binnedStatistic([0, 1, 3, 4], [10, 20, 1, 3], { bins: 2 }).statistic; // [15, 2]
 * ```
 */
export function binnedStatistic<
  X extends Data,
  V extends Data,
  const O extends BinnedStatisticOptions = None,
>(
  x: X,
  values: V,
  options?: Exactly<O, BinnedStatisticOptions>,
): BinnedStatisticResult<
  Resized<Together<X, V>, O, -1>,
  ByPath<ArraysIn<Together<X, V>, O>, Resized<X, O, -1>>,
  ByPath<ArraysIn<Together<X, V>, O>, Int32Array>
>;
export function binnedStatistic(
  x: Data,
  values: Data,
  options?: BinnedStatisticOptions,
): BinnedStatisticResult<unknown, unknown, unknown> {
  const call = new Call('binnedStatistic');
  const { statistic, range, nanPolicy, mask, ...settings } = readOptions(call, options, {
    ...sliceSchema(-1),
    statistic: either(oneOf(STATISTICS), callback<BinFunction>()).or('mean'),
    bins: optionalArray().or(10),
    range: rangeRule(),
  });
  const bins = readBins(call, settings.bins);
  const positions = toInput(call, 'x', x);
  const measured = toInput(call, 'values', statistic === 'count' ? (values ?? 0) : values);
  const inputs = [
    positions,
    measured,
    toOptionalInput(call, 'mask', mask),
    typeof bins === 'number' ? undefined : bins,
  ];
  const longer = measured.shape.length > positions.shape.length ? measured : positions;
  const axis = axesFromEnd(call, settings.axis, longer.shape);
  const omit = (sample: Sample, array: Expr): Sample =>
    nanPolicy === 'omit' ? sample.keep(array.eq(array)) : sample;

  return tidyFor(inputs, () => {
    // The bins hang on x alone, so its NaNs are omitted first, and those of the values afterwards.
    const arrays = { x: onPath(pathOf(inputs), positions) };
    const batch = new LenientBatch(
      call,
      [{ arrays: { ...arrays, values: measured }, matched: 'weights' }],
      {
        axis,
        mask,
        nanPolicy: nanPolicy === 'raise' ? 'raise' : 'propagate',
      },
    );
    const [[column]] = batch.companions;
    const sample = omit(batch.samples[0], batch.samples[0].values);
    const binning = new Binning(omit(sample, column), gridOf(batch, sample, bins, range));
    const result =
      typeof statistic === 'string'
        ? namedStatistic(binning, column, statistic)
        : customStatistic(batch, binning, column, statistic);
    return {
      ...batch.compute({ statistic: batch.resized(result) }),
      ...describeBins(new LenientBatch(call, [{ arrays }], { axis, mask, nanPolicy }), bins, range),
    };
  });
}
