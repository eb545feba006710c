import { columns, lift, sharedRow, where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import type { Call } from '#core/call.js';
import { evaluateNow } from '#core/evaluate.js';
import { checkRank, isTensor, toInput, type Input } from '#core/input.js';
import { integer, nullable, pairOf, type Rule } from '#core/options.js';
import { lastAxisRows } from '#core/rearrange.js';
import type { Sample } from '#core/sample.js';
import { shrinkageFor } from '#core/scaling.js';
import { finiteNumber } from '../arguments.js';

export type Range = readonly [low: number, high: number];

/** Beyond this, float32 cannot number the bins. */
export const MAX_BINS = 2 ** 24 - 2;

/** The bins of each slice. A bin includes its lower edge, and the last its upper edge too. */
export interface Grid {
  /** NaN for a slice whose data has no finite range. */
  readonly edges: Expr;
  readonly widths: Expr;
  /** The values and the edges, in a form that compares in float32 as they would in float64. */
  readonly keys: Expr;
  readonly cuts: Expr;
}

export function rangeRule(): Rule<Range | null> {
  return nullable(
    pairOf(finiteNumber()).where(
      'a pair of finite numbers in ascending order',
      ([low, high]) => low <= high,
    ),
  ).or(null);
}

/** The option `bins` as a count or as edges. */
export function readBins(call: Call, bins: unknown): number | Input {
  if (typeof bins === 'number') {
    return integer(1, MAX_BINS).read(call, 'bins', bins);
  }
  const edges = toInput(call, 'bins', bins);
  checkRank(call, 'bins', edges, 1, 'a count or a list of edges');
  const ascends =
    isTensor(edges) || edges.data.every((edge, i, all) => i === 0 || edge >= all[i - 1]);
  if (edges.shape[0] < 2 || !ascends) {
    throw call.error('bins must have two or more edges, in ascending order');
  }
  return edges;
}

/** Each entry of a row less the one before it. */
export function differences(row: Expr): Expr {
  const position = columns(row.cols - 1);
  return row.take(position.add(1)).sub(row.take(position));
}

/** The float32 nearest to `x` that is at least `x`. */
function roundUp(x: number): number {
  const rounded = Float32Array.of(x);
  if (rounded[0] < x) {
    new Int32Array(rounded.buffer)[0] += x > 0 ? 1 : -1;
  }
  return rounded[0];
}

function gridAt(batch: Batch, sample: Sample, edges: Input): Grid {
  const row = lastAxisRows(edges);
  if (isTensor(edges) || batch.path === 'host') {
    return { edges: row, widths: differences(row), keys: sample.values, cuts: row };
  }
  const { data } = edges;
  return {
    edges: row,
    widths: sharedRow(data.subarray(1).map((edge, i) => edge - data[i])),
    keys: sample.values,
    cuts: sharedRow(
      data.map((edge, i) => (i === data.length - 1 ? -roundUp(-edge) : roundUp(edge))),
    ),
  };
}

/** Edges as NumPy spaces them. A range of no length is widened to 1. */
function evenEdges(low: Expr, high: Expr, count: number): Expr {
  const padding = low.eq(high).mul(0.5);
  const [first, last] = [low.sub(padding), high.add(padding)];
  const position = columns(count + 1);
  return where(position.eq(count), last, position.mul(last.sub(first).div(count)).add(first));
}

/** Equal bins over the range of each slice, which stick out at each end by `margin` of a bin. */
function gridAround(batch: Batch, sample: Sample, count: number, margin: number): Grid {
  const unbounded = sample.any(sample.values.isFinite().not());
  batch.warnIf(unbounded, 'a slice has no finite range, so its bins are NaN; give a range');
  const hasValues = sample.count.gt(0);
  const low = where(unbounded, NaN, where(hasValues, sample.min(), 0));
  const high = where(unbounded, NaN, where(hasValues, sample.max(), 1));
  const span = high.sub(low);
  const spanned = count - 2 * margin;
  const overhang = span.mul(margin).div(spanned);
  const edges = evenEdges(low.sub(overhang), high.add(overhang), count);
  const widths = where(span.eq(0), 1 / count, span.div(spanned));
  if (batch.path === 'host') {
    return { edges, widths, keys: sample.values, cuts: edges };
  }
  // Rounded edges would move values between bins. These products are exact for small integers and
  // under a large offset.
  const position = columns(count + 1);
  const shrinkage = shrinkageFor(span);
  return {
    edges,
    widths,
    keys: sample.values.sub(low).mul(shrinkage.mul(spanned)),
    cuts: where(span.eq(0), position.sub(count / 2), position.sub(margin).mul(span.mul(shrinkage))),
  };
}

/** The grid that the options `bins` and `range` describe. */
export function gridOf(
  batch: Batch,
  sample: Sample,
  bins: number | Input,
  range: Range | null,
  margin = 0,
): Grid {
  if (typeof bins !== 'number') {
    return gridAt(batch, sample, bins);
  }
  if (!range) {
    return gridAround(batch, sample, bins, margin);
  }
  const [data] = evaluateNow(batch.call, 'host', 1, [
    evenEdges(lift(range[0]), lift(range[1]), bins),
  ]);
  return gridAt(batch, sample, { data, shape: [data.length] });
}
