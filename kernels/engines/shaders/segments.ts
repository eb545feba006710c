// A driver may cut a long invocation short: a watchdog by its time, and Mesa's llvmpipe once all its
// loops together have turned 65,535 times. So a long fold is cut into segments, each for an invocation
// of its own, and further passes join their results. That also gives a few long rows many threads.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { Device, Shader } from './device.js';

/** How often the loops of one invocation may turn, all together. */
export const MAX_STEPS = 2 ** 14;

/** A fold up to this length is left whole. A shader may then go over it a few times. */
export const MAX_WHOLE = 2048;
const SEGMENT_LENGTH = 512;
/** How many results one invocation joins. */
const FAN_IN = 64;

/** `count` consecutive segments of a fold, from position `first` on. The last may be shorter. */
export interface Span {
  readonly first: number;
  readonly length: number;
  readonly count: number;
}

/** Its body returns the join of `part(index, at)`, for `at` from `begin` up to `end`. */
export type Join = Pick<Shader, 'body' | 'helpers'>;

/** How many values an intermediate result should hold at most, where there is a choice. */
export function workingRoom(device: Device): number {
  return Math.min(device.capacity, 2 ** 23);
}

export function wholeSpan(length: number): Span {
  return { first: 0, length, count: 1 };
}

/** A statement that folds a variable `x` into `total`. A sum carries NaN, and a maximum skips it. */
export function fold(combine: 'sum' | 'max', total: string, x: string): string {
  return combine === 'sum'
    ? `${total} = plus(${total}, ${x});`
    : `${total} = select(${total}, ${x}, both(!bitsAreNaN(${x}), (${x} > ${total})));`;
}

export function joinBy(combine: 'sum' | 'max'): Join {
  return {
    body: `
      var total: f32 = 0.0;
      for (var at: i32 = begin; at < end; at++) {
        let x: f32 = part(index, at);
        ${fold(combine, 'total', 'x')}
      }
      return total;`,
  };
}

/** Joins `parts`, which is `[count, cells]`, down its columns, and with any `earlier` result. */
export function joinSegments(
  device: Device,
  join: Join,
  parts: TensorInfo,
  { count, cells }: { count: number; cells: number },
  earlier?: TensorInfo,
): TensorInfo {
  const groups = Math.ceil(count / FAN_IN);
  const joined = device.run({
    // An input that is not read still has to be bound.
    inputs: [parts, earlier ?? parts],
    integers: { count, cells, carried: earlier && groups === 1 ? 1 : 0 },
    invocations: groups * cells,
    cost: 2 * Math.min(count, FAN_IN),
    helpers: `${join.helpers ?? ''}
      fn part(index: i32, at: i32) -> f32 {
        if (at < 0) { return read1(index); }
        return read0(at * uniforms.cells + index % uniforms.cells);
      }`,
    body: `
      let first: i32 = index / uniforms.cells * ${FAN_IN};
      let begin: i32 = first - uniforms.carried;
      let end: i32 = min(first + ${FAN_IN}, uniforms.count);
      ${join.body}`,
  });
  if (groups === 1) {
    return joined;
  }
  const result = joinSegments(device, join, joined, { count: groups, cells }, earlier);
  device.dispose(joined);
  return result;
}

/**
 * The results of `cells` folds of one `length`. `compute` gives those of some segments, as
 * `[span.count, cells]`, and is asked for as many at a time as there is room for.
 */
export function foldInSegments(
  device: Device,
  join: Join,
  { length, cells }: { length: number; cells: number },
  compute: (span: Span) => TensorInfo,
): TensorInfo {
  if (length <= MAX_WHOLE) {
    return compute(wholeSpan(length));
  }
  const atOnce = Math.max(1, Math.floor(workingRoom(device) / cells));
  // With room for one segment only, longer ones make fewer passes.
  const segmentLength = atOnce > 1 ? SEGMENT_LENGTH : MAX_WHOLE;
  let total: TensorInfo | undefined;
  for (let first = 0; first < length; first += atOnce * segmentLength) {
    const count = Math.min(atOnce, Math.ceil((length - first) / segmentLength));
    const parts = compute({ first, length: segmentLength, count });
    const earlier = total;
    total = joinSegments(device, join, parts, { count, cells }, earlier);
    device.dispose(parts);
    if (earlier) {
      device.dispose(earlier);
    }
  }
  return total!;
}
