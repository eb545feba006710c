import { Call } from '#core/call.js';
import { integer, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import { seedRule } from '#core/random.js';
import { showShape } from '#core/shape.js';
import { reductionSchema } from '#core/slicing.js';
import type { Data, Exactly, None } from '#core/types.js';
import { hypergeom } from '../../distributions/discrete/hypergeom.js';
import { alternativeRule, type Alternative, type AlternativeOptions } from '../common/options.js';
import { Outcome } from '../common/outcome.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { sliceBySlice } from '../common/steps.js';
import {
  resampledPvalue,
  simulatedPvalue,
  tableMethodRule,
  twoWayCounts,
  type TableMethod,
} from './conditional.js';
import { exactPvalue } from './exact.js';
import { FixedMargins } from './margins.js';
import { readTables, type TableOptions } from './tables.js';

export interface FisherExactOptions extends TableOptions, AlternativeOptions, ProgressOptions {
  /** How many random tables to draw where there are too many to enumerate; 9,999 by default. */
  nResamples?: number;
  /** The same seed draws the same tables. */
  seed?: number;
  /** Resamples every table, also a 2 × 2 one, with the method's own `nResamples` and `seed`. */
  method?: TableMethod | null;
}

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
  settings: { method: TableMethod | null; nResamples: number; seed?: number },
  progress: Progress,
): Promise<number> {
  if (settings.method) {
    return resampledPvalue(call, margins, settings.method, progress);
  }
  const exact = await progress.part(0, 0.5).run(margins.enumerate());
  if (exact !== undefined) {
    return exact;
  }
  const simulation = simulatedPvalue(call, margins, settings, progress.part(0.5, 1));
  call.warn('a table is too large to enumerate, so its p-value comes from random tables');
  return simulation;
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
    method: tableMethodRule(),
    ...progressSchema(),
  });
  const progress = new Progress(settings);
  const tables = await readTables(call, 'table', table, settings);
  const { batch, shape } = tables;
  const [height, width] = shape;
  const tableAt = twoWayCounts(call, 'table', tables);

  const outcome = new Outcome(batch);
  if (height === 2 && width === 2 && !settings.method) {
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
    const cause = settings.method ? 'with a method' : `for a table of shape ${showShape(shape)}`;
    throw call.error(`alternative must be 'two-sided' ${cause}`);
  }
  return outcome.publish("Fisher's exact test");
}
