// Picks each row's nearest candidates, wherever their distances come from. Every invocation searches
// one segment of the candidates, and further passes search the winners in the same way.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { NearestJob } from '#kernels/contracts/nearest.js';
import { range } from '#kernels/range.js';
import { sizeOf, type Device, type Shader } from './device.js';
import { MAX_STEPS } from './segments.js';
import { lines } from './view.js';

/** Segments are cut short until there are about this many invocations, to keep a GPU busy. */
const ENOUGH_INVOCATIONS = 2 ** 18;
const MIN_SEGMENT = 512;

/** The parts of a shader that declare `measure(row, col)`. */
export interface Measuring extends Pick<Shader, 'inputs' | 'integers' | 'parameters'> {
  readonly helpers: string;
  /** How often its loops can turn; a small share of `MAX_STEPS`. */
  readonly steps: number;
}

export type Search = Pick<NearestJob, 'aRows' | 'bRows' | 'k'>;

// Distances are compared as integers in the same order, with NaN last but for `VACANT`.
export const VACANT = '0xffffffffu';
export const ORDER = `
  fn sortKey(x: f32) -> u32 {
    let bits: u32 = bitcast<u32>(x);
    var key: u32 = bits | 0x80000000u;
    if (bits > 0x80000000u) { key = ~bits; }
    if (bitsAreNaN(x)) { key = 0xfffffffeu; }
    return key;
  }
  fn precedes(x: u32, i: i32, y: u32, j: i32) -> bool {
    return x < y || (x == y && i < j);
  }`;

/**
 * Finds the first `keep` neighbours of a row within one segment of its candidates, after the `known`
 * ones. The candidates are the rows of `b` or, if `listed`, the output of an earlier run.
 *
 * Every distance, that of the last known neighbour too, comes from one call in one shader. Were there
 * two, a compiler could round them differently, and a neighbour would be lost or repeated.
 */
function searchBody(keep: number, listInput: number, knownInput: number): string {
  const places = range(keep);
  const insert = (place: number): string => `
    if (precedes(x, col, least${place}, best${place})) {
      ${place + 1 < keep ? `least${place + 1} = least${place}; best${place + 1} = best${place};` : ''}
      least${place} = x;
      best${place} = col;
    }`;
  const insertion = lines(range(keep).reverse(), insert);
  const insertionIfNew = `
    if (at < first) { bound = x; }
    if (precedes(bound, last, x, col)) { ${insertion} }`;
  const found = places.map((place) => `f32(best${place})`).join(', ');
  return `
    let segment: i32 = index / uniforms.aRows;
    let row: i32 = index - segment * uniforms.aRows;
    let first: i32 = segment * uniforms.segmentLength;
    let end: i32 = min(first + uniforms.segmentLength, uniforms.candidates);
    var last: i32 = -1;
    var bound: u32 = 0u;
    if (uniforms.known > 0) { last = i32(read${knownInput}((row + 1) * uniforms.known - 1)); }
    ${lines(places, (place) => `var least${place}: u32 = ${VACANT}; var best${place}: i32 = -1;`)}
    for (var at: i32 = first - min(uniforms.known, 1); at < end; at++) {
      var col: i32 = select(at, last, at < first);
      if (uniforms.listed > 0 && at >= first) {
        col = i32(read${listInput}((at / ${keep} * uniforms.aRows + row) * ${keep} + at % ${keep}));
      }
      if (col >= 0) {
        let x: u32 = sortKey(measure(row, col));
        ${keep > 1 ? insertionIfNew : insertion}
      }
    }
    return ${keep > 1 ? `vec4<f32>(${found})` : found};`;
}

/** Each of the `rows` rows of `a`, followed by as much of that of `b` as makes `wanted` values. */
export function append(
  device: Device,
  [a, b]: readonly [TensorInfo | undefined, TensorInfo],
  rows: number,
  wanted: number,
): TensorInfo {
  const joined = device.run({
    inputs: [a ?? b, b],
    integers: { known: a ? sizeOf(a) / rows : 0, offered: sizeOf(b) / rows, wanted },
    invocations: rows * wanted,
    body: `
      let row: i32 = index / uniforms.wanted;
      let place: i32 = index - row * uniforms.wanted;
      if (place < uniforms.known) { return read0(row * uniforms.known + place); }
      return read1(row * uniforms.offered + place - uniforms.known);`,
  });
  [a, b].forEach((part) => part && device.dispose(part));
  return joined;
}

/** A shader has four outputs at most, so each sweep over the candidates finds four more neighbours. */
function keptBySweep(k: number): number {
  return k === 1 ? 1 : 4;
}

function longestSegment(steps: number): number {
  return Math.floor(MAX_STEPS / (steps + 1));
}

/** How many values the winners of the segments take for each row, at most. */
export function winnersPerRow({ bRows, k }: Search, steps: number): number {
  return keptBySweep(k) * Math.ceil(bRows / Math.min(MIN_SEGMENT, longestSegment(steps)));
}

/** The indices of the neighbours, as `[aRows, k]`. */
export function findIndices(
  device: Device,
  { aRows, bRows, k }: Search,
  { steps, ...measuring }: Measuring,
): TensorInfo {
  const { inputs } = measuring;
  const keep = keptBySweep(k);
  const busy = Math.ceil(bRows / Math.ceil(ENOUGH_INVOCATIONS / aRows));
  const segmentLength = Math.min(Math.max(MIN_SEGMENT, busy), longestSegment(steps));
  const body = searchBody(keep, inputs.length, inputs.length + 1);

  function sweep(known: number, indices?: TensorInfo): TensorInfo {
    let list: TensorInfo | undefined;
    for (let candidates = bRows; !list || candidates > keep;) {
      const segments = Math.ceil(candidates / segmentLength);
      const listed = list ? 1 : 0;
      const winners = device.run({
        ...measuring,
        // An input that is not read still has to be bound.
        inputs: [...inputs, list ?? inputs[0], indices ?? inputs[0]],
        integers: { ...measuring.integers, aRows, candidates, segmentLength, known, listed },
        helpers: measuring.helpers + ORDER,
        invocations: aRows * segments,
        vector: keep > 1,
        cost: 2 * Math.min(segmentLength, candidates) * (steps + 1),
        body,
      });
      if (list) {
        device.dispose(list);
      }
      [list, candidates] = [winners, keep * segments];
    }
    return list;
  }

  if (k === 1) {
    return sweep(0);
  }
  let indices: TensorInfo | undefined;
  for (let known = 0; known < k; known += keep) {
    indices = append(device, [indices, sweep(known, indices)], aRows, Math.min(known + keep, k));
  }
  return indices!;
}
