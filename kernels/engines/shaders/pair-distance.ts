// The distance between one row of input 0 and one of input 1, as functions for a shader to call.
import type { Metric } from '#kernels/contracts/pairwise.js';
import { carefulHelper } from './careful.js';
import { measurePacked } from './packed-rows.js';
import { addTerms, measurePairs } from './pair-sums.js';

/** How the rows are stored: as they are, by `packRows`, or as `NearestJob.split` says. */
export type Storage = 'plain' | 'packed' | 'split';

/** Declares `valueOfA(row, k)`, `valueOfB(row, k)` and, for a weighted metric, `weightAt(k)`. */
function coordinateHelpers({ weighted }: Metric, storage: Storage): string {
  const read = (input: number, row: string): string =>
    storage === 'packed'
      ? `read${input}(${row} * ((uniforms.dims + 3) >> 2u) + (k >> 2u))[k & 3]`
      : `read${input}(${row} * uniforms.dims + k)`;
  return `
    fn valueOfA(row: i32, k: i32) -> f32 { return ${read(0, 'row')}; }
    fn valueOfB(row: i32, k: i32) -> f32 { return ${read(1, 'row')}; }
    ${weighted ? `fn weightAt(k: i32) -> f32 { return ${read(2, '0')}; }` : ''}`;
}

// Adding each anchor to its offset first would lose the digits that the split is there to keep.
const SPLIT_GAP = `
  let inA: i32 = 2 * (a * uniforms.dims + k);
  let inB: i32 = 2 * (b * uniforms.dims + k);
  let anchorA: f32 = read0(inA);
  let anchorB: f32 = read1(inB);
  let anchors: f32 = pinned(anchorA - anchorB);
  let offsets: f32 = pinned(read0(inA + 1) - read1(inB + 1));
  let gap: f32 = anchors + offsets;`;

function measureOrdinarily(metric: Metric, storage: Storage): string {
  if (storage === 'packed') {
    return measurePacked(metric, ['a'], ['b']);
  }
  const step =
    storage === 'split'
      ? SPLIT_GAP + addTerms(metric, ['gap', '0.0', 'weightAt(k)'])
      : addTerms(metric, ['valueOfA(a, k)', 'valueOfB(b, k)', 'weightAt(k)']);
  return measurePairs(metric, 1, 1, step);
}

/**
 * Declares `rowDistance(a, b, start, stop)`, between those rows and over those coordinates. It needs
 * the integer `dims`, the metric's parameters, and `carefulInputs`. `ordinaryDistance` is the same
 * without the careful form, for which there are also the functions of `carefulHelper`.
 */
export function distanceHelper(metric: Metric, storage: Storage): string {
  const ordinary = 'ordinaryDistance(a, b, start, stop)';
  return `
    ${coordinateHelpers(metric, storage)}
    ${metric.careful ? carefulHelper(metric.careful, metric.weighted) : ''}
    fn ordinaryDistance(a: i32, b: i32, start: i32, stop: i32) -> f32 {
      ${measureOrdinarily(metric, storage)}
      return distance0;
    }
    fn rowDistance(a: i32, b: i32, start: i32, stop: i32) -> f32 {
      return ${metric.careful ? `settle(${ordinary}, a, b, start, stop)` : ordinary};
    }`;
}

/** How often the loops of `rowDistance` can turn, with those that begin and end them. */
export function distanceSteps({ careful }: Metric, dims: number): number {
  return (careful ? 3 : 1) * (dims + 4);
}
