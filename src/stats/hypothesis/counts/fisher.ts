import { Call } from '../../../core/call.js';
import { LimitError } from '../../../core/errors.js';
import { integer, readOptions } from '../../../core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '../../../core/progress.js';
import { Random, seedRule } from '../../../core/random.js';
import { showShape } from '../../../core/shape.js';
import { reductionSchema } from '../../../core/slicing.js';
import type { Data, Exactly, None } from '../../../core/types.js';
import { hypergeom } from '../../distributions/discrete/hypergeom.js';
import { alternativeRule, type Alternative, type AlternativeOptions } from '../common/options.js';
import { Outcome } from '../common/outcome.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { sliceBySlice } from '../common/steps.js';
import { exactPvalue } from './exact.js';
import { FixedMargins } from './margins.js';
import { readTables, type TableOptions } from './tables.js';

export interface FisherExactOptions extends TableOptions, AlternativeOptions, ProgressOptions {
  /** How many random tables to draw where there are too many to enumerate; 9,999 by default. */
  nResamples?: number;
  /** The same seed draws the same tables. */
  seed?: number;
}

/** A random table costs time in proportion to its total. */
const MOST_DEALT = 1e6;

function fourfoldPvalue([a, b, c, d]: Float64Array, alternative: Alternative): number {
  const [total, firstRow, firstColumn] = [a + b + c + d, a + b, a + c];
  if (!(total > 0)) {
    return total === 0 ? 1 : NaN;
  }
  const mode = Math.floor(((firstRow + 1) * (firstColumn + 1)) / (total + 2));
  const greatest = Math.min(firstRow, firstColumn);
  return exactPvalue(hypergeom(total, firstRow, firstColumn), { mode, greatest }, a, alternative);
}

async function generalPvalue(
  call: Call,
  margins: FixedMargins,
  { nResamples, seed }: { nResamples: number; seed?: number },
  progress: Progress,
): Promise<number> {
  const exact = await progress.part(0, 0.5).run(margins.enumerate());
  if (exact !== undefined) {
    return exact;
  }
  if (margins.total > MOST_DEALT) {
    throw call.error(
      `a table other than 2 × 2 may total at most ${MOST_DEALT}; use chi2Contingency`,
      LimitError,
    );
  }
  call.warn('a table is too large to enumerate, so its p-value comes from random tables');
  return progress.part(0.5, 1).run(margins.simulate(nResamples, new Random(seed)));
}

/**
 * Fisher's exact test of whether the rows and columns of a table are independent, given their totals.
 * The table lies along the last two axes by default. For a 2 × 2 table the statistic is the odds ratio,
 * which `alternative` compares with 1; for any other it is the table's probability.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.fisherExact([[3, 1], [1, 3]], { alternative: 'greater' });
 * statistic; // 9
 * pvalue; // 0.2429
 * ```
 */
export async function fisherExact<X extends Data, const O extends FisherExactOptions = None>(
  table: X,
  options?: Exactly<O, FisherExactOptions>,
): Promise<TestResult<PerSlice<X, O, [-2, -1]>>> {
  const call = new Call('fisherExact');
  const { axis, keepdims } = reductionSchema([-2, -1]);
  const { alternative, ...settings } = readOptions(call, options, {
    axis,
    keepdims,
    alternative: alternativeRule(),
    nResamples: integer(1).or(9999),
    seed: seedRule(),
    ...progressSchema(),
  });
  const progress = new Progress(settings);
  const { batch, shape, cells } = await readTables(call, 'table', table, settings);
  const [height, width] = shape;
  if (shape.length !== 2) {
    throw call.error(`a table must have two axes, but has shape ${showShape(shape)}`);
  }
  const fraction = cells.find((count) => count % 1 > 0 || count > Number.MAX_SAFE_INTEGER);
  if (fraction !== undefined) {
    throw call.error(`table must hold whole numbers below 2^53, but holds ${fraction}`);
  }
  const tableAt = (row: number): Float64Array =>
    cells.subarray(row * height * width, (row + 1) * height * width);

  const outcome = new Outcome(batch);
  if (height === 2 && width === 2) {
    await progress.run(
      sliceBySlice(batch.rows, (row) => {
        const counts = tableAt(row);
        outcome.statistic[row] = (counts[0] * counts[3]) / (counts[1] * counts[2]);
        outcome.pvalue[row] = fourfoldPvalue(counts, alternative);
      }),
    );
  } else if (alternative === 'two-sided') {
    for (let row = 0; row < batch.rows; row++) {
      const margins = new FixedMargins([...tableAt(row)], height);
      if (!Number.isNaN(margins.total)) {
        const part = progress.part(row / batch.rows, (row + 1) / batch.rows);
        outcome.statistic[row] = margins.probability();
        outcome.pvalue[row] = await generalPvalue(call, margins, settings, part);
      }
    }
    await progress.report(1);
  } else {
    throw call.error(`alternative must be 'two-sided' for a table of shape ${showShape(shape)}`);
  }
  return outcome.publish("Fisher's exact test");
}
