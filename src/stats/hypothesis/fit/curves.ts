// A hypothesised distribution, and its functions at the order statistics of each slice.
import { columns, lift, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { show, type Call } from '#core/call.js';
import { evaluateNow } from '#core/evaluate.js';
import { listOf, number, type Rule } from '#core/options.js';
import { perRow } from '#core/per-row.js';
import type { Progress, Steps } from '#core/progress.js';
import { Sample } from '#core/sample.js';
import { numericFunction } from '#core/user-function.js';
import { distributionFormula, isDistribution } from '../../distributions/as-formula.js';
import { FrozenDistribution } from '../../distributions/frozen/distribution.js';
import type { Distribution } from '../../distributions/types.js';

/** A frozen distribution whose parameters are numbers, or a function from a number to its probability. */
export type Cdf = Distribution | ((x: number, ...args: number[]) => number);

export interface CdfOptions {
  /** For a name, the shapes and then `loc` and `scale`; for a function, its further arguments. */
  args?: readonly number[];
}

/** One function of a distribution: for arrays on the host, and as a formula where it has one. */
export interface Curve {
  at(points: Float64Array): Float64Array;
  formula?(points: Expr, batch: Batch): Expr | undefined;
}

const POINTS_PER_STEP = 1024;

export function argsRule(): Rule<readonly number[]> {
  return listOf(number()).or([]);
}

export function curveOf(distribution: Distribution, name: 'cdf' | 'logcdf' | 'logsf'): Curve {
  return {
    at: (points) => distribution[name](points).data,
    formula: (points, { path }) => distributionFormula(distribution, name, points, path),
  };
}

/** Checks a frozen distribution that stands for all slices. `argsName` is the option it leaves no use for. */
export function checkFrozen(
  call: Call,
  distribution: Distribution,
  argsName: string,
  args: readonly number[],
): void {
  if (!FrozenDistribution.stateOf(distribution)?.numbers) {
    throw call.error(
      "the distribution's parameters must be numbers; standardise the slices instead",
    );
  }
  if (args.length > 0) {
    throw call.error(
      `${argsName} must be left out for a frozen distribution, which has its parameters`,
    );
  }
}

export function readCdf(call: Call, cdf: unknown, args: readonly number[]): Curve {
  if (isDistribution(cdf)) {
    checkFrozen(call, cdf, 'args', args);
    return curveOf(cdf, 'cdf');
  }
  if (typeof cdf !== 'function') {
    throw call.error(`cdf must be a frozen distribution or a function, but is ${show(cdf)}`);
  }
  const given = numericFunction(call, 'cdf', cdf as (...values: number[]) => number);
  function probability(x: number): number {
    const p = given(x, ...args);
    // A sum of probabilities may round to a little beyond the range.
    if (!(p >= -1e-6 && p <= 1 + 1e-6)) {
      throw call.error(`cdf must return a probability, but cdf(${x}) is ${p}`);
    }
    return Math.min(Math.max(p, 0), 1);
  }
  return { at: (points) => points.map((x) => (Number.isNaN(x) ? NaN : probability(x))) };
}

function* tabulate(curve: Curve, points: Float64Array): Steps<Float64Array> {
  const values = new Float64Array(points.length);
  for (let start = 0; start < points.length; start += POINTS_PER_STEP) {
    values.set(curve.at(points.subarray(start, start + POINTS_PER_STEP)), start);
    yield start / points.length;
  }
  return values;
}

/**
 * Reads a statistic of sorted slices, whose first `count` entries count, and of the curves at them.
 * Where a curve has no formula, the slices come to the host, and the same statistic runs there.
 */
export async function readAtOrderStatistics<Key extends string>(
  batch: Batch,
  { sorted, count }: { sorted: Expr; count: Expr },
  curves: readonly Curve[],
  progress: Progress,
  statistic: (ordered: Sample, count: Expr, values: Expr[]) => Record<Key, Expr>,
): Promise<Record<Key | 'count', Float64Array>> {
  const points = sorted.cols === 0 ? lift(NaN) : sorted;
  const { cols } = points;
  const formulate = (at: Expr, n: Expr, values: Expr[]): Record<Key, Expr> =>
    statistic(new Sample(at, columns(cols).lt(n)), n, values);

  const formulas = curves.map((curve) => curve.formula?.(points, batch));
  if (formulas.every((formula) => formula !== undefined)) {
    return batch.read({ ...formulate(points, count, formulas), count });
  }
  const read = await batch.read({ points, count });
  const values: Expr[] = [];
  for (const [i, curve] of curves.entries()) {
    const part = progress.part(i / curves.length, (i + 1) / curves.length);
    values.push(perRow(await part.run(tabulate(curve, read.points)), cols));
  }
  const wanted = formulate(perRow(read.points, cols), perRow(read.count), values);
  const results = evaluateNow(batch.call, 'host', batch.rows, Object.values(wanted));
  const named = Object.fromEntries(Object.keys(wanted).map((key, i) => [key, results[i]]));
  return { ...(named as Record<Key, Float64Array>), count: read.count };
}
