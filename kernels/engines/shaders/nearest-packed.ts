// The search of k-means and `vq`: many rows, each for the nearest of a few. An invocation measures
// four packed rows against four candidates at a time, so that a fetch serves eight terms.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import { deferRoot, type NearestJob } from '#kernels/contracts/nearest.js';
import { range } from '#kernels/range.js';
import type { Device, Shader } from './device.js';
import { ORDER, VACANT } from './nearest-search.js';
import { measurePacked, packedLength } from './packed-rows.js';
import { distanceHelper, distanceSteps } from './pair-distance.js';
import { isBoundByReads } from './pair-sums.js';
import { MAX_STEPS, MAX_WHOLE } from './segments.js';
import { lines } from './view.js';

/** Whether the packed search can do a job, with one invocation for all the candidates. */
export function allowsPackedSearch(job: NearestJob, device: Device): boolean {
  const { metric, aRows, bRows, dims } = job;
  // With a small weight, an overflow could hide the nearest row and leave no trace in the winner.
  const hidesOverflow = metric.careful && metric.weighted;
  const isPlain = job.k === 1 && !job.ranking && !job.split && !hidesOverflow;
  const steps = metric.careful
    ? (bRows + 1) * distanceSteps(metric, dims)
    : // A turn of its loop is the work of several.
      bRows * (packedLength(dims) / 4 + 2);
  const isShort = dims > 0 && dims <= MAX_WHOLE && steps <= MAX_STEPS;
  const fits = Math.max(aRows, bRows) * packedLength(dims) <= device.capacity;
  return isPlain && isShort && fits && isBoundByReads(metric);
}

/**
 * The index of the nearest row of `b` for each row of `a`, four to a vec4, by the ordinary form of the
 * metric. The inputs are packed.
 */
export function searchPacked(
  device: Device,
  job: NearestJob,
  packed: readonly TensorInfo[],
): TensorInfo {
  const { aRows, bRows, dims } = job;
  const { metric } = deferRoot(job.metric);
  const rows = range(4).map((i) => `min(4 * index + ${i}, uniforms.aRows - 1)`);
  const candidates = range(4).map((j) => `min(first + ${j}, uniforms.bRows - 1)`);
  const consider = (pair: number): string => {
    const [found, least, best] = [`distance${pair}`, `least${pair >> 2}`, `best${pair >> 2}`];
    return `
      let wins${pair}: bool = both(!bitsAreNaN(${found}), either(bitsAreNaN(${least}), (${found} < ${least})));
      ${least} = select(${least}, ${found}, wins${pair});
      ${best} = select(${best}, ${candidates[pair % 4]}, wins${pair});`;
  };
  return device.run({
    inputs: packed,
    vectorInputs: true,
    integers: { aRows, bRows, dims },
    parameters: metric.parameters,
    invocations: Math.ceil(aRows / 4),
    vector: true,
    cost: 4 * bRows * (dims + 1),
    body: `
      let start: i32 = 0;
      let stop: i32 = uniforms.dims;
      ${lines(rows, (_, i) => `var least${i}: f32 = uniforms.notANumber; var best${i}: i32 = 0;`)}
      for (var first: i32 = 0; first < uniforms.bRows; first += 4) {
        ${measurePacked(metric, rows, candidates)}
        ${lines(range(16), consider)}
      }
      return vec4<f32>(f32(best0), f32(best1), f32(best2), f32(best3));`,
  });
}

const SEARCH_AGAIN = `
  if (!isTrusted(found)) {
    var least: u32 = ${VACANT};
    for (var col: i32 = 0; col < uniforms.bRows; col++) {
      let x: f32 = rowDistance(index, col, 0, uniforms.dims);
      if (sortKey(x) < least) { least = sortKey(x); best = col; found = x; }
    }
  }`;

/**
 * A shader with an invocation for each row, whose body declares `best`, the row's entry in the
 * `winners` of `searchPacked`, and its distance `found`. If that is not trusted, it searches again.
 */
export function measureWinners(
  { metric, aRows, bRows, dims }: NearestJob,
  packed: readonly TensorInfo[],
  winners: TensorInfo,
): Shader {
  return {
    inputs: [...packed, winners],
    vectorInputs: true,
    integers: { bRows, dims },
    parameters: metric.parameters,
    helpers: distanceHelper(metric, 'packed') + ORDER,
    invocations: aRows,
    cost: 2 * (metric.careful ? bRows : 1) * (dims + 1),
    body: `
      var best: i32 = i32(read${packed.length}(index >> 2u)[index & 3]);
      var found: f32 = ordinaryDistance(index, best, 0, uniforms.dims);
      ${metric.careful ? SEARCH_AGAIN : ''}`,
  };
}
