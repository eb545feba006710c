// What the tests on means and variances need of a sample: four numbers for each slice.
import { columns, where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import type { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import { readColumns } from '#core/columns.js';
import { allFinished } from '#core/read.js';
import { Sample } from '#core/sample.js';

/** The mean is `origin + residual`. They are kept apart so that float32 loses none of its digits. */
export interface Moments<Column = Float64Array> {
  /** NaN where a NaN propagates. */
  readonly count: Column;
  readonly origin: Column;
  readonly residual: Column;
  /** The root of the sum of squared deviations over `count`. Unlike a variance it cannot overflow. */
  readonly spread: Column;
}

export function momentsOf(sample: Sample): Moments<Expr> {
  const centred = new Centred(sample);
  return {
    count: sample.count,
    origin: centred.origin,
    residual: centred.offset.mul(centred.scale),
    spread: centred.std(0),
  };
}

/** The sorted slices, with a proportion of each end left out. */
export function trimmed(sample: Sample, proportion: number): Sample {
  const cut = sample.byCount((count) => Math.floor(proportion * count));
  const position = columns(sample.length);
  const inside = position.ge(cut).and(position.lt(sample.count.sub(cut)));
  return new Sample(sample.sorted(), inside);
}

/** Yuen (1974): the count and mean of the trimmed sample, with the squares of the winsorized one. */
export function trimmedMomentsOf(sample: Sample, proportion: number): Moments<Expr> {
  const kept = trimmed(sample, proportion);
  const winsorized = sample.with(sample.values.atLeast(kept.min()).atMost(kept.max()));
  const spread = momentsOf(winsorized).spread.mul(sample.count.div(kept.count).sqrt());
  return { ...momentsOf(kept), spread };
}

/** Computes the moments of a sample or two in one program, and brings them to the host. */
export async function readMoments(
  batch: Batch,
  samples: readonly Moments<Expr>[],
): Promise<Moments[]> {
  const keyed = samples.flatMap((moments, i) =>
    Object.entries(moments).map(([key, expr]: [string, Expr]) => [key + i, expr] as const),
  );
  const values = await batch.read(Object.fromEntries(keyed));
  return samples.map((_, i) => ({
    count: values[`count${i}`],
    origin: values[`origin${i}`],
    residual: values[`residual${i}`],
    spread: values[`spread${i}`],
  }));
}

/**
 * The moments of each of the batch's samples, or of samples derived from them one for one. There may be
 * hundreds, so each is computed by itself: they then share one small program instead of making a huge one.
 */
export async function readGroups(batch: Batch, samples = batch.samples): Promise<Moments[]> {
  const { call, path, rows, spoiled } = batch;
  async function readGroup(sample: Sample, i: number): Promise<Moments> {
    const given = batch.samples[i];
    const { count, origin, residual, spread } = momentsOf(sample);
    const marked = spoiled ? where(given.any(given.values.isNaN()), NaN, count) : count;
    const read = await readColumns(call, path, rows, [marked, origin, residual, spread]);
    return { count: read[0], origin: read[1], residual: read[2], spread: read[3] };
  }
  // Reading nothing runs the batch's checks.
  const [, ...groups] = await allFinished([batch.read({}), ...samples.map(readGroup)]);
  for (let row = 0; spoiled && row < rows; row++) {
    if (groups.some(({ count }) => Number.isNaN(count[row]))) {
      groups.forEach(({ count, origin }) => (count[row] = origin[row] = NaN));
    }
  }
  return groups;
}

/** The mean of `a` less that of `b`. */
export function meanDifference(a: Moments, b: Moments, row: number): number {
  return a.origin[row] - b.origin[row] + (a.residual[row] - b.residual[row]);
}

/** The standard error of a sample's mean. */
export function standardError({ count, spread }: Moments, row: number): number {
  return spread[row] / Math.sqrt(count[row] - 1);
}

/** The degrees of freedom within the samples; NaN if one is empty. */
export function pooledFreedom(samples: readonly Moments[], row: number): number {
  let df = 0;
  for (let i = 0; i < samples.length; i++) {
    const count = samples[i].count[row];
    df += count > 0 ? count - 1 : NaN;
  }
  return df;
}

/** The estimate of a standard deviation that the samples share. */
export function pooledDeviation(samples: readonly Moments[], row: number): number {
  let unit = 0;
  for (let i = 0; i < samples.length; i++) {
    unit = Math.max(unit, samples[i].spread[row]);
  }
  let squares = 0;
  for (let i = 0; i < samples.length; i++) {
    const ratio = samples[i].spread[row] / (unit || 1);
    squares += samples[i].count[row] * ratio * ratio;
  }
  return unit * Math.sqrt(squares / pooledFreedom(samples, row));
}

/** Warns of a statistic that is not finite, unless that is because a NaN propagates. */
export function warnIfDegenerate(call: Call, statistic: Float64Array, count: Float64Array): void {
  for (let row = 0; row < count.length; row++) {
    if (!Number.isFinite(statistic[row]) && !Number.isNaN(count[row])) {
      call.warn('a slice is too short, constant or infinite, so its statistic is not finite');
      return;
    }
  }
}
