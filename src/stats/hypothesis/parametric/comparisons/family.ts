import { formatNumber } from '#core/format.js';
import type { NDArray } from '#core/ndarray.js';
import type { Steps } from '#core/progress.js';
import type { Shape } from '#core/shape.js';
import type { Alternative } from '../../common/options.js';
import type { Interval } from '../../common/result.js';
import type { Contrast } from '../contrasts.js';
import { intervalsAround } from '../intervals.js';
import { criticalValues, type StudentMaximum } from './student-maximum.js';

/** An array with one more axis, in front, than a value for each slice has. */
export type PerComparison<Value> =
  Value extends NDArray<infer Rank>
    ? NDArray<Rank extends 1 | 2 | 3 | 4 | 5 ? [1, 2, 3, 4, 5, 6][Rank] : number>
    : NDArray<1>;

export interface Comparison extends Contrast {
  readonly label: string;
}

const TABLE_LEVEL = 0.95;
const TABLE_SLICES = 3;
const PVALUES_PER_STEP = 32;

/** The columns, one after the other. */
export function stack(columns: readonly Float64Array[]): Float64Array {
  const stacked = new Float64Array(columns.length * columns[0].length);
  columns.forEach((column, i) => stacked.set(column, i * column.length));
  return stacked;
}

/** The first column to the left, and the others to the right. */
function alignCells(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, i) =>
    rows.reduce((most, row) => Math.max(most, row[i].length), 0),
  );
  return rows.map((row) =>
    row.map((cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join('  '),
  );
}

function indexOf(row: number, shape: Shape): number[] {
  const index = [...shape];
  for (let axis = shape.length - 1, rest = row; axis >= 0; axis--) {
    index[axis] = rest % shape[axis];
    rest = Math.floor(rest / shape[axis]);
  }
  return index;
}

/** Comparisons of means that are judged together, in each slice, by the law of the most extreme. */
export class Family {
  /** For each comparison, a value for each slice. */
  readonly statistics: Float64Array[];
  /** Filled in by `findPvalues`. */
  readonly pvalues: Float64Array[];
  private readonly rows: number;

  constructor(
    private readonly comparisons: readonly Comparison[],
    private readonly alternative: Alternative,
    /** It is asked only about slices that have degrees of freedom. */
    private readonly lawOf: (row: number) => StudentMaximum,
  ) {
    this.rows = comparisons[0].df.length;
    this.statistics = comparisons.map(({ difference, stderr }) =>
      difference.map((value, row) => value / stderr[row]),
    );
    this.pvalues = comparisons.map(() => new Float64Array(this.rows).fill(NaN));
  }

  *findPvalues(): Steps<void> {
    const { comparisons, alternative, rows } = this;
    let done = 0;
    for (let row = 0; row < rows; row++) {
      for (let i = 0; i < comparisons.length; i++) {
        const [t, df] = [this.statistics[i][row], comparisons[i].df[row]];
        if (df > 0) {
          const outward =
            alternative === 'two-sided' ? Math.abs(t) : alternative === 'less' ? -t : t;
          this.pvalues[i][row] = this.lawOf(row).tail(outward, df);
        }
        if (++done % PVALUES_PER_STEP === 0) {
          yield done / (rows * comparisons.length);
        }
      }
    }
  }

  /** For each comparison, the simultaneous intervals of the first `rows` slices. */
  intervals(level: number, rows = this.rows): Interval<Float64Array>[] {
    const critical = criticalValues(1 - level);
    return this.comparisons.map(({ difference, stderr, df }) =>
      intervalsAround(difference.subarray(0, rows), this.alternative, (row) =>
        df[row] > 0 ? stderr[row] * critical(this.lawOf(row), df[row]) : NaN,
      ),
    );
  }

  /** A table for each of the first few slices, of the comparisons that `isShown` picks. */
  table(title: string, shape: Shape, isShown: (index: number) => boolean = () => true): string {
    const shown = Math.min(this.rows, TABLE_SLICES);
    const intervals = this.intervals(TABLE_LEVEL, shown);
    const lines = [`${title} (${100 * TABLE_LEVEL}% simultaneous confidence intervals)`];
    for (let row = 0; row < shown; row++) {
      const cells = this.comparisons.map(({ label, difference }, i) => {
        const { low, high } = intervals[i];
        const columns = [difference, this.statistics[i], this.pvalues[i], low, high];
        return [label, ...columns.map((column) => formatNumber(column[row]))];
      });
      if (shape.length > 0) {
        lines.push(`slice [${indexOf(row, shape).join(', ')}]`);
      }
      const header = ['comparison', 'difference', 't', 'pvalue', 'low', 'high'];
      lines.push(alignCells([header, ...cells.filter((_, i) => isShown(i))]).join('\n'));
    }
    if (shown < this.rows) {
      lines.push(`… and ${this.rows - shown} more`);
    }
    return lines.join('\n');
  }
}
