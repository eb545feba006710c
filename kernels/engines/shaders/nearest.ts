import type { TensorInfo } from '@tensorflow/tfjs-core';
import { deferRoot, rowLength, type NearestJob } from '#kernels/contracts/nearest.js';
import { summationBlock } from '#kernels/contracts/pairwise.js';
import { range } from '#kernels/range.js';
import { carefulInputs } from './careful.js';
import { withTemporaries, type Device, type Shader } from './device.js';
import { printFormula } from './formula.js';
import { searchPacked, suitsPackedSearch } from './nearest-packed.js';
import { distanceHelper } from './pairwise.js';
import { lines } from './view.js';

/** `b` is cut into segments until there are about this many invocations, to keep a GPU busy. */
const ENOUGH_INVOCATIONS = 2 ** 18;
const MIN_SEGMENT = 512;

// Distances are compared as integers in the same order, with NaN last but for `VACANT`.
const VACANT = '0xffffffffu';
const ORDER = `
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

/** As `distanceHelper`, for squared Euclidean distances between split rows. */
function splitDistanceHelper(weighted: boolean): string {
  return `
    fn rowDistance(a: i32, b: i32) -> f32 {
      var total: f32 = 0.0;
      for (var begin: i32 = 0; begin < uniforms.dims; begin += uniforms.block) {
        let end: i32 = min(begin + uniforms.block, uniforms.dims);
        var part: f32 = 0.0;
        for (var k: i32 = begin; k < end; k++) {
          let anchors: f32 = read0(a + 2 * k) - read1(b + 2 * k);
          let offsets: f32 = read0(a + 2 * k + 1) - read1(b + 2 * k + 1);
          let gap: f32 = anchors + offsets;
          part += gap * gap${weighted ? ' * read2(k)' : ''};
        }
        total += part;
      }
      return total;
    }`;
}

/** Declares `measure(row, col)`: the distance between two rows, as the ranking adjusts it. */
function measureHelper({ metric, ranking, split }: NearestJob, inputCount: number): string {
  const adjusted = ranking && printFormula(ranking.adjust);
  const tags = ranking?.tags ?? 0;
  const readTags = (side: number, row: string): string =>
    lines(range(tags), (tag) => {
      const value = `read${inputCount - 2 + side}(${tags} * ${row} + ${tag})`;
      return `let operand${1 + side * tags + tag}: f32 = ${value};`;
    });
  return `${split ? splitDistanceHelper(metric.weighted) : distanceHelper(metric)}
    fn measure(row: i32, col: i32) -> f32 {
      let operand0: f32 = rowDistance(row * uniforms.rowLength, col * uniforms.rowLength);
      ${readTags(0, 'row')}
      ${readTags(1, 'col')}
      ${adjusted?.statements ?? ''}
      return ${adjusted?.results[0] ?? 'operand0'};
    }`;
}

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

/** Each row's `known` indices followed by as many of its four new ones as make `wanted`. */
const APPEND = `
  let row: i32 = index / uniforms.wanted;
  let place: i32 = index - row * uniforms.wanted;
  if (place < uniforms.known) { return read0(row * uniforms.known + place); }
  return read1(4 * row + place - uniforms.known);`;

/** Keeps each row's winner from input 2 if its ordinary distance is trusted, and otherwise searches again. */
const CONFIRM = `
  var best: i32 = i32(read2(index));
  if (isTrusted(ordinaryDistance(index * uniforms.dims, best * uniforms.dims))) { return f32(best); }
  var least: u32 = ${VACANT};
  for (var col: i32 = 0; col < uniforms.bRows; col++) {
    let x: u32 = sortKey(measure(index, col));
    if (x < least) { least = x; best = col; }
  }
  return f32(best);`;

type Measuring = Pick<Shader, 'inputs' | 'integers' | 'parameters' | 'helpers'>;

function findByPackedSearch(job: NearestJob, shared: Measuring, device: Device): TensorInfo {
  const { aRows, bRows, dims } = job;
  const winners = searchPacked(
    { ...job, metric: deferRoot(job.metric).metric },
    shared.inputs,
    device,
  );
  if (!job.metric.careful) {
    return winners;
  }
  return device.run({
    ...shared,
    inputs: [...shared.inputs, winners],
    integers: { ...shared.integers, bRows },
    invocations: aRows,
    cost: 2 * bRows * (dims + 1),
    body: CONFIRM,
  });
}

/** A shader has four outputs at most, so each sweep over `b` finds four more neighbours. */
function findIndices(job: NearestJob, shared: Measuring, device: Device): TensorInfo {
  const { aRows, bRows, k } = job;
  const { inputs } = shared;
  const keep = k === 1 ? 1 : 4;
  const segmentLength = Math.ceil(
    Math.max(MIN_SEGMENT, Math.sqrt(keep * bRows), bRows / Math.ceil(ENOUGH_INVOCATIONS / aRows)),
  );
  const segments = Math.ceil(bRows / segmentLength);
  const body = searchBody(keep, inputs.length, inputs.length + 1);

  function search(known: number, indices?: TensorInfo, list?: TensorInfo): TensorInfo {
    const candidates = list ? keep * segments : bRows;
    const length = list ? candidates : Math.min(segmentLength, bRows);
    return device.run({
      ...shared,
      // An input that is not read still has to be bound.
      inputs: [...inputs, list ?? inputs[0], indices ?? inputs[0]],
      integers: {
        ...shared.integers,
        candidates,
        segmentLength: length,
        known,
        listed: list ? 1 : 0,
      },
      invocations: aRows * Math.ceil(candidates / length),
      vector: keep > 1,
      cost: 2 * length * (rowLength(job) + 1),
      body,
    });
  }

  function searchAll(known: number, indices?: TensorInfo): TensorInfo {
    const list = search(known, indices);
    if (segments === 1) {
      return list;
    }
    const winners = search(known, indices, list);
    device.dispose(list);
    return winners;
  }

  if (segments === 1 && suitsPackedSearch(job, device)) {
    return findByPackedSearch(job, shared, device);
  }
  if (k === 1) {
    return searchAll(0);
  }
  let indices: TensorInfo | undefined;
  for (let known = 0; known < k; known += keep) {
    const next = searchAll(known, indices);
    const wanted = Math.min(known + keep, k);
    const parts = indices ? [indices, next] : [next];
    indices = device.run({
      inputs: [parts[0], next],
      integers: { known, wanted },
      invocations: aRows * wanted,
      body: APPEND,
    });
    parts.forEach((part) => device.dispose(part));
  }
  return indices!;
}

export function runNearestOnGpu(
  job: NearestJob,
  inputs: readonly TensorInfo[],
  gpu: Device,
): TensorInfo[] {
  const { aRows, dims, k } = job;
  // A distance that needs the careful form has no square to compare.
  const { metric, root } = job.metric.careful
    ? { metric: job.metric, root: false }
    : deferRoot(job.metric);
  return withTemporaries(gpu, (device) => {
    const shared: Measuring = {
      inputs: carefulInputs(device, job, inputs),
      integers: { aRows, dims, k, rowLength: rowLength(job), block: summationBlock(dims) },
      parameters: metric.parameters,
      helpers: measureHelper({ ...job, metric }, inputs.length) + ORDER,
    };
    const indices = findIndices({ ...job, metric }, shared, device);
    const distances = device.run({
      ...shared,
      inputs: [...shared.inputs, indices],
      invocations: aRows * k,
      cost: 2 * rowLength(job),
      body: `
        let x: f32 = measure(index / uniforms.k, i32(read${inputs.length}(index)));
        return ${root ? 'squareRoot(x)' : 'x'};`,
    });
    return [indices, distances];
  });
}
