import type { Steps } from '#core/progress.js';
import type { Random } from '#core/random.js';
import { gammaln } from '../../../special/scalar/index.js';
import { EQUALLY_LIKELY } from './exact.js';

/** Enumeration gives up after placing this many cells, which takes about a second. */
const MOST_PLACEMENTS = 4e6;
const STEP = 2 ** 14;

const sumOf = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
const logFactorial = (count: number): number => gammaln(count + 1);

function logFactorials(counts: readonly number[]): number {
  return counts.reduce((sum, count) => sum + logFactorial(count), 0);
}

/** Whether a table counts against independence, given its cells and the sum of their log-factorials. */
export type IsExtreme = (cells: readonly number[], cost: number) => boolean;

/** The tables that have the row and column totals of an observed one, under independence. */
export class FixedMargins {
  readonly total: number;
  private readonly rows: number[];
  private readonly columns: number[];
  /** A table's log-probability is this, less the log-factorials of its cells. */
  private readonly logScale: number;
  private readonly observed: number;

  /** By default, a table is extreme if it is no likelier than the observed one. */
  constructor(
    cells: readonly number[],
    height: number,
    private readonly isExtreme: IsExtreme = (_, cost) => cost >= this.observed - EQUALLY_LIKELY,
  ) {
    const width = cells.length / height;
    this.rows = Array.from({ length: height }, (_, i) =>
      sumOf(cells.slice(i * width, (i + 1) * width)),
    );
    this.columns = Array.from({ length: width }, (_, j) =>
      sumOf(cells.filter((_, cell) => cell % width === j)),
    );
    this.total = sumOf(cells);
    this.logScale = logFactorials([...this.rows, ...this.columns]) - logFactorial(this.total);
    this.observed = logFactorials(cells);
  }

  /** Of the observed table. */
  probability(): number {
    return Math.min(1, Math.exp(this.logScale - this.observed));
  }

  /** The probability of all extreme tables, unless there are too many to visit. */
  *enumerate(): Steps<number | undefined> {
    const [rows, columns] = [[...this.rows], [...this.columns]];
    const width = columns.length;
    const last = rows.length * width - 1;
    // For each cell placed so far: its value, its greatest value, and the log-factorials before it.
    const [values, limits, costs]: number[][] = [[], [], [0]];
    const add = (cell: number, amount: number): void => {
      values[cell] += amount;
      rows[Math.floor(cell / width)] -= amount;
      columns[cell % width] -= amount;
      costs[cell + 1] = costs[cell] + logFactorial(values[cell]);
    };
    let pvalue = 0;
    for (let cell = 0, placed = 1; placed < MOST_PLACEMENTS; placed++, cell++) {
      if (placed % STEP === 0) {
        yield placed / MOST_PLACEMENTS;
      }
      if (cell <= last) {
        const [left, column] = [rows[Math.floor(cell / width)], cell % width];
        values[cell] = 0;
        limits[cell] = Math.min(left, columns[column]);
        add(cell, Math.max(0, left - sumOf(columns.slice(column + 1))));
        continue;
      }
      pvalue += this.isExtreme(values, costs[cell]) ? Math.exp(this.logScale - costs[cell]) : 0;
      for (cell = last; cell >= 0 && values[cell] === limits[cell]; cell--) {
        add(cell, -values[cell]);
      }
      if (cell < 0) {
        return Math.min(1, pvalue);
      }
      add(cell, 1);
    }
    return undefined;
  }

  /** The same probability, estimated by dealing the observations to the rows at random. */
  *simulate(resamples: number, random: Random): Steps<number> {
    const columnOf = this.columns.flatMap((count, column) => Array<number>(count).fill(column));
    const width = this.columns.length;
    const cells = new Array<number>(this.rows.length * width);
    let extreme = 0;
    for (let draw = 0; draw < resamples; draw++) {
      random.shuffle(columnOf);
      cells.fill(0);
      let dealt = 0;
      for (const [row, rowTotal] of this.rows.entries()) {
        for (const end = dealt + rowTotal; dealt < end; dealt++) {
          cells[row * width + columnOf[dealt]]++;
        }
      }
      extreme += this.isExtreme(cells, logFactorials(cells)) ? 1 : 0;
      yield draw / resamples;
    }
    return (extreme + 1) / (resamples + 1);
  }
}
