import { columns, lift, sharedRow, where, type Expr } from '#kernels/formula/expr.js';
import type { Sample } from '#core/sample.js';
import { differences, type Grid } from './grid.js';

/**
 * The sums of each row from columns `starts` up to `ends`. Each is made up of aligned blocks of
 * 1, 2, 4, … entries. Unlike a difference of running totals, it takes neither rounding error nor
 * NaN from outside its range.
 */
function rangeSums(row: Expr, starts: Expr, ends: Expr): Expr {
  const isOdd = (n: Expr): Expr => n.mul(0.5).floor().mul(2).lt(n);
  let total = lift(0).widen(starts.cols);
  for (let blocks = row, size = 1; blocks.cols > 0; size *= 2) {
    // As an array rather than a number, so that all sizes share their compiled code.
    const shrink = sharedRow([1 / size]);
    const first = starts.mul(shrink).neg().floor().neg();
    const end = ends.mul(shrink).floor();
    const open = first.lt(end);
    const orZero = lift(0).concat(blocks);
    total = total
      .add(orZero.take(where(open.and(isOdd(first)), first.add(1), 0)))
      .add(orZero.take(where(open.and(isOdd(end)), end, 0)));
    const even = columns(Math.floor(blocks.cols / 2)).mul(2);
    blocks = blocks.take(even).add(blocks.take(even.add(1)));
  }
  return total;
}

/** The entries of a sample, sorted into the bins of a grid. A NaN is in no bin. */
export class Binning {
  readonly size: number;
  /** For each edge, how many entries come before it in the order of the bins. */
  readonly boundaries: Expr;

  constructor(
    private readonly sample: Sample,
    private readonly grid: Grid,
  ) {
    const { keys, cuts } = grid;
    const sorted = sample.with(keys).sorted();
    this.size = cuts.cols - 1;
    this.boundaries = where(
      columns(cuts.cols).eq(this.size),
      sorted.countUpTo(cuts),
      sorted.countBelow(cuts),
    );
  }

  /** Each entry's bin, from 1: 0 is below the first, and `size + 1` is above the last or in none. */
  get numbers(): Expr {
    const { keys, cuts } = this.grid;
    const inside = cuts.countUpTo(keys).atMost(this.size);
    return this.sample.fill(
      this.size + 1,
      where(keys.le(cuts.take(this.size)), inside, this.size + 1),
    );
  }

  get starts(): Expr {
    return this.boundaries.take(columns(this.size));
  }

  get counts(): Expr {
    return this.ifDefined(differences(this.boundaries));
  }

  /** `values`, one for each entry, bin after bin. */
  grouped(values: Expr): Expr {
    return values.widen(this.sample.length).take(this.numbers.argsort());
  }

  /** As `grouped`, and ascending within each bin, NaN last. */
  groupedInOrder(values: Expr): Expr {
    const row = values.widen(this.sample.length);
    const ascending = row.argsort();
    return row.take(ascending.take(this.numbers.take(ascending).argsort()));
  }

  sums(values: Expr): Expr {
    const ends = this.boundaries.take(columns(this.size).add(1));
    return this.ifDefined(rangeSums(this.grouped(values), this.starts, ends));
  }

  /** For each entry, the value of its bin. */
  spread(perBin: Expr): Expr {
    return perBin.take(this.numbers.sub(1));
  }

  /** `result`, but NaN for the slices that have no bins. */
  ifDefined(result: Expr): Expr {
    return where(this.grid.cuts.take(0).isNaN(), NaN, result);
  }
}
