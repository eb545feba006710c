// Order statistics of the slopes between all pairs of points that differ in `x`.
import { columns, sharedRow, where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { concatAll } from '#core/columns.js';
import { evaluate, toFloat64 } from '#core/evaluate.js';
import { perRow } from '#core/per-row.js';
import type { Progress, Steps } from '#core/progress.js';
import { Random } from '#core/random.js';
import { moderated } from '#core/scaling.js';

/** The points of each slice, NaN where they do not count, and the slopes that are wanted of them. */
export interface SlopeQuery {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** For each slice, how many of its pairs differ in `x`. */
  readonly pairs: Float64Array;
  /** For each slice, `PLACES` positions among its sorted slopes. */
  readonly places: Float64Array;
}

export const PLACES = 4;
/** How many slopes the backend holds at a time. A slice that has more is never stored. */
const MAX_SLOPES = 2 ** 21;
/** Coordinates within this factor of 1 have slopes that float32 can sort. */
const MODERATE = 2 ** 40;

function slopeOf({ x, y }: SlopeQuery, i: number, j: number): number {
  // The difference of two halves cannot overflow.
  return x[i] === x[j] ? NaN : (y[j] / 2 - y[i] / 2) / (x[j] / 2 - x[i] / 2);
}

function listPairs(length: number): [first: Float64Array, second: Float64Array] {
  const first = new Float64Array((length * (length - 1)) / 2);
  const second = first.slice();
  for (let j = 1, at = 0; j < length; j++) {
    for (let i = 0; i < j; i++, at++) {
      first[at] = i;
      second[at] = j;
    }
  }
  return [first, second];
}

/** The backend sorts the slopes and names the wanted pairs, whose slopes are then redone in float64. */
async function sortSlopes(
  batch: Batch,
  query: SlopeQuery,
  progress: Progress,
): Promise<Float64Array> {
  const { call, path, rows } = batch;
  const { length } = batch.samples[0];
  const [first, second] = listPairs(length);
  const [from, to] = [sharedRow(first), sharedRow(second)];
  const chunk = Math.floor(MAX_SLOPES / first.length);
  const found = new Float64Array(rows * PLACES).fill(NaN);
  for (let start = 0; start < rows; start += chunk) {
    await progress.report(start / rows);
    const count = Math.min(chunk, rows - start);
    const part = (values: Float64Array, cols: number): Expr =>
      perRow(values.subarray(start * cols, (start + count) * cols), cols);
    const [run, rise] = [query.x, query.y].map((values) => {
      const coordinate = moderated(part(values, length), MODERATE);
      return coordinate.take(to).sub(coordinate.take(from));
    });
    const slopes = where(run.eq(0), NaN, rise.div(run));
    const wanted = slopes.sort().take(part(query.places, PLACES));
    const complete = slopes.eq(slopes).sum().eq(part(query.pairs, 1));
    const pairs = Array.from({ length: PLACES }, (_, place) =>
      where(slopes.eq(wanted.take(place)), columns(first.length), NaN).min(),
    );
    const expr = where(complete, concatAll(pairs), NaN);
    const [array] = evaluate(call, path, count, [{ expr, shape: [count, PLACES] }]);
    for (const [at, pair] of (await toFloat64(call, array)).entries()) {
      const offset = (start + Math.floor(at / PLACES)) * length;
      if (Number.isFinite(pair)) {
        found[start * PLACES + at] = slopeOf(query, offset + first[pair], offset + second[pair]);
      }
    }
  }
  return found;
}

/** The slopes of one slice, as they lie about an interval. */
interface Partition {
  readonly belowLow: number;
  readonly upToLow: number;
  /** Those strictly inside, in order. */
  readonly inside: Float64Array;
  readonly upToHigh: number;
  readonly total: number;
}

function* partition(points: SlopeQuery, low: number, high: number): Steps<Partition> {
  const { length } = points.x;
  const inside: number[] = [];
  let [belowLow, upToLow, upToHigh, total] = [0, 0, 0, 0];
  for (let j = 1; j < length; j++) {
    for (let i = 0; i < j; i++) {
      const slope = slopeOf(points, i, j);
      belowLow += Number(slope < low);
      upToLow += Number(slope <= low);
      upToHigh += Number(slope <= high);
      total += Number(slope <= Infinity);
      if (Number(slope > low) & Number(slope < high)) {
        inside.push(slope);
      }
    }
    yield (j / length) ** 2;
  }
  return { belowLow, upToLow, inside: Float64Array.from(inside).sort(), upToHigh, total };
}

/**
 * The slopes of one long slice, by Floyd and Rivest's (1975) selection: a sample brackets a place,
 * and a pass over all pairs keeps only the slopes between. The result does not depend on the sample.
 */
async function selectSlopes(points: SlopeQuery, progress: Progress): Promise<number[]> {
  const [pairs] = points.pairs;
  const random = new Random(0);
  const anyPoint = (): number => random.below(points.x.length);
  const sample = new Float64Array(Math.ceil(pairs ** (2 / 3)))
    .map(() => slopeOf(points, anyPoint(), anyPoint()))
    .filter((slope) => !Number.isNaN(slope))
    .sort();
  let [low, high] = [NaN, NaN];
  let known: Partition | undefined;
  const found: number[] = [];
  for (const [i, place] of points.places.entries()) {
    let margin = Math.ceil(2 * Math.sqrt(sample.length + 1));
    while (!known || place < known.belowLow || place >= known.upToHigh) {
      const expected = Math.round((place / pairs) * sample.length);
      low = sample[expected - margin] ?? -Infinity;
      high = sample[expected + margin] ?? Infinity;
      known = await progress.part(i / PLACES, (i + 1) / PLACES).run(partition(points, low, high));
      if (known.total < pairs) {
        return new Array<number>(PLACES).fill(NaN);
      }
      margin *= 4;
    }
    found.push(place < known.upToLow ? low : (known.inside[place - known.upToLow] ?? high));
  }
  return found;
}

/** The slopes at the wanted places; NaN for a slice in which infinities leave a slope undefined. */
export async function findSlopes(
  batch: Batch,
  query: SlopeQuery,
  progress: Progress,
): Promise<Float64Array> {
  const { rows } = batch;
  const { length } = batch.samples[0];
  if (length > 1 && (length * (length - 1)) / 2 <= MAX_SLOPES) {
    return sortSlopes(batch, query, progress);
  }
  const found = new Float64Array(rows * PLACES).fill(NaN);
  for (let row = 0; row < rows; row++) {
    const part = (values: Float64Array, cols: number): Float64Array =>
      values.subarray(row * cols, (row + 1) * cols);
    if (query.pairs[row] > 0) {
      const points = {
        x: part(query.x, length),
        y: part(query.y, length),
        pairs: part(query.pairs, 1),
        places: part(query.places, PLACES),
      };
      found.set(
        await selectSlopes(points, progress.part(row / rows, (row + 1) / rows)),
        row * PLACES,
      );
    }
  }
  return found;
}
