import { lift, where, type Expr } from '#kernels/formula/expr.js';
import type { NDArray } from '#core/ndarray.js';
import type { Frame } from './frame.js';

/** A probability by its distance from the nearer of 0 and 1, which keeps both tails accurate. */
export interface Tail {
  readonly size: Expr;
  readonly isUpper: Expr;
}

/**
 * A repeated quantile is a value that recurs in the data, such as 0.1, and maps to the middle of its
 * ranks. A tensor can hold that value only rounded, so the table has to as well.
 */
function roundRepeats({ data, shape: [, width] }: NDArray<2>): Float64Array {
  const rounded = new Float64Array(data.length);
  for (let start = 0; start < data.length; start += width) {
    const row = data.subarray(start, start + width);
    const isRepeated = (i: number): boolean => row[i] === row[i - 1] || row[i] === row[i + 1];
    rounded.set(row.map((value, i) => (isRepeated(i) ? Math.fround(value) : value)).sort(), start);
  }
  return rounded;
}

/** The nearest float32 on one side of a value. */
function roundTowards(direction: -1 | 1, value: number): number {
  const nearest = Math.fround(value);
  // This step is more than half, and less than one and a half, of the gap to the next float32.
  const step = Math.max(Math.abs(nearest) * 0.625 * 2 ** -23, 2 ** -149);
  return direction * (value - nearest) > 0 ? Math.fround(nearest + direction * step) : nearest;
}

/** The piecewise linear distribution function through each feature's quantiles, and its inverse. */
export class QuantileMap {
  private readonly table: Float64Array;
  private readonly high: Expr;
  private readonly low: Expr;
  private readonly last: number;

  constructor(
    private readonly frame: Frame,
    quantiles: NDArray<2>,
  ) {
    this.table = frame.path === 'tensor' ? roundRepeats(quantiles) : quantiles.data;
    [this.high, this.low] = frame.split(this.table);
    this.last = quantiles.shape[1] - 1;
  }

  tailOf(x: Expr): Tail {
    const { high, last } = this;
    // A float32 exceeds a quantile just if it exceeds that quantile rounded down, and so on.
    const below = this.rounded(-1).countBelow(x);
    const upTo = this.rounded(1).countUpTo(x);
    const [fromPrevious, toNext] = [this.excess(x, below.sub(1)), this.excess(x, below).neg()];
    const gap = fromPrevious.add(toNext);
    const isTied = upTo.gt(below);
    const middle = below.add(upTo).sub(1).mul(0.5);
    const lower = where(isTied, middle, below.sub(1).add(fromPrevious.div(gap)));
    const upper = where(isTied, lift(last).sub(middle), lift(last).sub(below).add(toNext.div(gap)));
    const [atBottom, atTop] = [below.eq(0), upTo.gt(last)];
    const size = where(atBottom.or(atTop), 0, lower.atMost(upper).div(last));
    return {
      size: where(x.isNaN().or(high.take(0).isNaN()), NaN, size),
      isUpper: atBottom.not().and(atTop.or(upper.lt(lower))),
    };
  }

  valueAt({ size, isUpper }: Tail): Expr {
    const { high, low, last } = this;
    const rank = size.atLeast(0).mul(last);
    const outer = where(isUpper, lift(last).sub(rank.floor()), rank.floor());
    const inner = outer.add(where(isUpper, -1, 1));
    const gap = this.excess(high.take(inner), outer).add(low.take(inner));
    return rank.sub(rank.floor()).mul(gap).add(low.take(outer)).add(high.take(outer));
  }

  private rounded(direction: -1 | 1): Expr {
    const { frame, table } = this;
    return frame.path === 'tensor'
      ? frame.constant(table.map((value) => roundTowards(direction, value)))
      : this.high;
  }

  /** How far `x` lies above the quantile at `index`. */
  private excess(x: Expr, index: Expr): Expr {
    return x.sub(this.high.take(index)).sub(this.low.take(index));
  }
}
