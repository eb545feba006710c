// Sorts runs in registers or in workgroup memory, and then merges them. An invocation writes a quad of values,
// so rows are padded with NaN to a multiple of four.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { Layout } from '#kernels/storage.js';
import { WORKGROUP_SIZE, type Device } from './device.js';
import { join } from './join.js';
import { LAST_KEY, ORDER_HELPERS } from './order.js';
import { sortInPasses } from './sort.js';
import { bindViews, lines, type View } from './view.js';

const REGISTER_RUN = 32;
/** Half of the workgroup memory that WebGPU promises. */
const WORKGROUP_RUN = 2048;

const QUAD = [0, 1, 2, 3];

/** Source of `keyAt(starts, col)` for a row of one part or two, and of the statement that finds `starts`. */
function readParts(count: number): { helpers: string; findStarts: string } {
  const head = 'at0(head, min(col, uniforms.cols0 - 1))';
  const tail = 'at1(tail, clamp(col - uniforms.cols0, 0, uniforms.cols1 - 1))';
  const value = count === 1 ? head : `select(${tail}, ${head}, col < uniforms.cols0)`;
  return {
    helpers: `${ORDER_HELPERS}
      fn keyAt(head: i32, tail: i32, col: i32) -> i32 {
        return select(${LAST_KEY}, keyOf(${value}), col < uniforms.cols);
      }`,
    findStarts: `let head: i32 = start0(row); let tail: i32 = start${count - 1}(row);`,
  };
}

/** The pairs that Batcher's (1968) odd-even merge sort compares, for a power of two. */
function* network(size: number): Generator<[number, number]> {
  for (let run = 1; run < size; run *= 2) {
    for (let gap = run; gap >= 1; gap /= 2) {
      for (let low = 0; low + gap < size; low++) {
        const isInOneMerge = (low ^ (low + gap)) < 2 * run;
        if (isInOneMerge && (low & gap) === gap % run) {
          yield [low, low + gap];
        }
      }
    }
  }
}

let registerSort: string | undefined;

/** Each invocation sorts the whole run that its four values belong to. */
function printRegisterSort(): string {
  const places = [...Array(REGISTER_RUN).keys()];
  const exchange = ([low, high]: [number, number]): string =>
    `least = min(key${low}, key${high}); key${high} = max(key${low}, key${high}); key${low} = least;`;
  const pick = (lane: number): string =>
    places
      .filter((place) => place % 4 === 0 && place > 0)
      .reduce(
        (rest, place) => `select(${rest}, key${place + lane}, place == ${place})`,
        `key${lane}`,
      );
  return `
    let place: i32 = col & ${REGISTER_RUN - 1};
    ${lines(places, (i) => `var key${i}: i32 = keyAt(head, tail, col - place + ${i});`)}
    var least: i32 = 0;
    ${lines([...network(REGISTER_RUN)], exchange)}
    return vec4<f32>(${QUAD.map((lane) => `valueOf(${pick(lane)})`).join(', ')});`;
}

/** A bitonic network on a run of `uniforms.width`, which is a power of two. */
function printWorkgroupSort(findStarts: string): string {
  return `
    let seat: i32 = index % ${WORKGROUP_SIZE};
    let group: i32 = index / ${WORKGROUP_SIZE};
    let row: i32 = group / uniforms.runs;
    let begin: i32 = (group - row * uniforms.runs) * uniforms.width;
    ${findStarts}
    for (var place: i32 = seat; place < uniforms.width; place += ${WORKGROUP_SIZE}) {
      keys[place] = keyAt(head, tail, begin + place);
    }
    for (var size: i32 = 2; size <= uniforms.width; size *= 2) {
      for (var gap: i32 = size / 2; gap > 0; gap /= 2) {
        workgroupBarrier();
        for (var pair: i32 = seat; 2 * pair < uniforms.width; pair += ${WORKGROUP_SIZE}) {
          let low: i32 = 2 * pair - (pair & (gap - 1));
          let least: i32 = min(keys[low], keys[low + gap]);
          let greatest: i32 = max(keys[low], keys[low + gap]);
          let ascends: bool = (low & size) == 0;
          keys[low] = select(greatest, least, ascends);
          keys[low + gap] = select(least, greatest, ascends);
        }
      }
    }
    workgroupBarrier();
    let length: i32 = min(uniforms.width, uniforms.pitch - begin);
    for (var place: i32 = seat; place < length; place += ${WORKGROUP_SIZE}) {
      result[row * uniforms.pitch + begin + place] = valueOf(keys[place]);
    }`;
}

interface Runs {
  readonly tensor: TensorInfo;
  readonly width: number;
}

function sortRuns(device: Device, parts: readonly View[], target: Layout, pitch: number): Runs {
  const { rows, cols } = target;
  const { helpers, findStarts } = readParts(parts.length);
  if (device.runWorkgroups && cols > REGISTER_RUN) {
    const width = Math.min(2 ** Math.ceil(Math.log2(cols)), WORKGROUP_RUN);
    const runs = Math.ceil(cols / width);
    const memory = `var<workgroup> keys: array<i32, ${WORKGROUP_RUN}>;`;
    const tensor = device.runWorkgroups({
      ...bindViews(parts, { cols, pitch, width, runs }, memory + helpers),
      body: printWorkgroupSort(findStarts),
      invocations: rows * runs * WORKGROUP_SIZE,
      outputs: rows * pitch,
      cost: width,
    });
    return { tensor, width };
  }
  const tensor = device.run({
    ...bindViews(parts, { cols, pitch }, helpers),
    body: `
      let row: i32 = (4 * index) / uniforms.pitch;
      let col: i32 = 4 * index - row * uniforms.pitch;
      ${findStarts}
      ${(registerSort ??= printRegisterSort())}`,
    invocations: (rows * pitch) / 4,
    vector: true,
    cost: 4 * REGISTER_RUN,
  });
  return { tensor, width: REGISTER_RUN };
}

/** `keysAt` gives the keys of a quad, as if its run went on with the least keys and with the greatest. */
const MERGE_HELPERS = `${ORDER_HELPERS}
  fn keysAt(at: i32, begin: i32, end: i32) -> vec4<i32> {
    let quad: vec4<f32> = read0(max(min(at, end - 1), 0));
    let keys: vec4<i32> = vec4<i32>(keyOf(quad.x), keyOf(quad.y), keyOf(quad.z), keyOf(quad.w));
    let lowest: i32 = select(-${LAST_KEY}, ${LAST_KEY}, at >= end);
    let highest: i32 = select(${LAST_KEY}, -${LAST_KEY}, at < begin);
    return clamp(keys, vec4<i32>(lowest), vec4<i32>(highest));
  }`;

// Positions here count quads. Bisection finds, to within a quad, how much of each run comes before the
// output. That is then the second quad in the merge of two quads of each run, which a bitonic network finds.
const MERGE_QUADS = `
  let row: i32 = index / uniforms.quads;
  let place: i32 = (index - row * uniforms.quads) & (2 * uniforms.width - 1);
  let begin: i32 = index - place;
  let rowEnd: i32 = (row + 1) * uniforms.quads;
  let middle: i32 = min(begin + uniforms.width, rowEnd);
  let end: i32 = min(middle + uniforms.width, rowEnd);
  var low: i32 = max(0, place - (end - middle));
  var high: i32 = min(place, middle - begin);
  while (low < high) {
    let taken: i32 = (low + high + 1) >> 1u;
    let comesBefore: bool = keyOf(read0(begin + taken - 1).w) <= keyOf(read0(middle + place - taken).x);
    low = select(low, taken, comesBefore);
    high = select(taken - 1, high, comesBefore);
  }

  let left: i32 = begin + low;
  let right: i32 = middle + place - low;
  let front: vec4<i32> = min(keysAt(left, begin, middle), keysAt(right, middle, end).wzyx);
  let back: vec4<i32> = min(keysAt(left + 1, begin, middle), keysAt(right - 1, middle, end).wzyx);
  let mixed: vec4<i32> = max(front, back);
  let lesser: vec4<i32> = min(mixed, mixed.zwxy);
  let greater: vec4<i32> = max(mixed, mixed.zwxy);
  return vec4<f32>(
    valueOf(min(lesser.x, lesser.y)), valueOf(max(lesser.x, lesser.y)),
    valueOf(min(greater.x, greater.y)), valueOf(max(greater.x, greater.y)));`;

/** For rows that would not fit the device with their padding. */
function sortUnpadded(device: Device, parts: readonly View[], target: Layout): View {
  const values = join(device, parts, target);
  const sorted = sortInPasses(device, values);
  device.dispose(values.tensor);
  return sorted;
}

/** Sorts rows that come in one part, or in two that belong side by side. */
export function sort(device: Device, parts: readonly View[], target: Layout): View {
  const { rows, cols } = target;
  const pitch = 4 * Math.ceil(cols / 4);
  if (rows * pitch > device.capacity) {
    return sortUnpadded(device, parts, target);
  }
  let { tensor, width } = sortRuns(device, parts, target, pitch);
  for (; width < cols; width *= 2) {
    const runs = tensor;
    tensor = device.run({
      inputs: [runs],
      vectorInputs: true,
      integers: { quads: pitch / 4, width: width / 4 },
      helpers: MERGE_HELPERS,
      body: MERGE_QUADS,
      invocations: (rows * pitch) / 4,
      vector: true,
      cost: 4 * Math.log2(8 * width),
    });
    device.dispose(runs);
  }
  return { tensor, rows, cols, inner: 1, pitch };
}
