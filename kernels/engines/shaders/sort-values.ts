// Sorts runs in registers or in workgroup memory, and then merges them. An invocation writes four values,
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

const FIND_QUAD = `
  let row: i32 = (4 * index) / uniforms.pitch;
  let col: i32 = 4 * index - row * uniforms.pitch;`;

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
    body: FIND_QUAD + findStarts + (registerSort ??= printRegisterSort()),
    invocations: (rows * pitch) / 4,
    vector: true,
    cost: 4 * REGISTER_RUN,
  });
  return { tensor, width: REGISTER_RUN };
}

// A run that has ended goes on with the last key, which is as good as any NaN left in the other.
const MERGE_HELPERS = `${ORDER_HELPERS}
  fn keyBefore(at: i32, end: i32) -> i32 {
    return select(${LAST_KEY}, keyOf(read0(min(at, end - 1))), at < end);
  }`;

/** Source that moves on in the run whose key was taken last. */
const ADVANCE = `
  fromLeft = leftKey <= rightKey;
  left += select(0, 1, fromLeft);
  right += select(1, 0, fromLeft);
  next = keyBefore(select(right, left, fromLeft), select(end, middle, fromLeft));
  leftKey = select(leftKey, next, fromLeft);
  rightKey = select(next, rightKey, fromLeft);`;

// One bisection finds where the merge stands at the first of the four values, as in sort.ts.
const MERGE_QUAD = `${FIND_QUAD}
  let place: i32 = col & (2 * uniforms.width - 1);
  let begin: i32 = 4 * index - place;
  let rowEnd: i32 = (row + 1) * uniforms.pitch;
  let middle: i32 = min(begin + uniforms.width, rowEnd);
  let end: i32 = min(middle + uniforms.width, rowEnd);
  var low: i32 = max(0, place - (end - middle));
  var high: i32 = min(place, middle - begin);
  while (low < high) {
    let taken: i32 = (low + high) >> 1u;
    let isEnough: bool = keyOf(read0(middle + place - taken - 1)) < keyOf(read0(begin + taken));
    high = select(high, taken, isEnough);
    low = select(taken + 1, low, isEnough);
  }

  var left: i32 = begin + low;
  var right: i32 = middle + place - low;
  var leftKey: i32 = keyBefore(left, middle);
  var rightKey: i32 = keyBefore(right, end);
  var fromLeft: bool = false;
  var next: i32 = 0;
  ${QUAD.map((i) => `let value${i}: f32 = valueOf(min(leftKey, rightKey));`).join(ADVANCE)}
  return vec4<f32>(value0, value1, value2, value3);`;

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
      integers: { pitch, width },
      helpers: MERGE_HELPERS,
      body: MERGE_QUAD,
      invocations: (rows * pitch) / 4,
      vector: true,
      cost: 4 * Math.log2(8 * width),
    });
    device.dispose(runs);
  }
  return { tensor, rows, cols, inner: 1, pitch };
}
