// Counts the values of a row by the next digit of their keys, for a selection. Keys below the digits
// so far count as the least digit and keys above as the greatest, so those digits are all that it needs.
import type { Layout } from '#kernels/storage.js';
import { WORKGROUP_SIZE, type Device } from './device.js';
import { ORDER_HELPERS } from './order.js';
import { bindViews, lines, locate, type View } from './view.js';

/** A digit of `bits` bits, with `shift` bits below it. */
export interface Digit {
  readonly bits: number;
  readonly shift: number;
}

/** For each row and query, `blocks` columns, each with a count for every value of the digit. */
export interface Counts extends View {
  readonly blocks: number;
  /** How many counts one float holds. */
  readonly perWord: number;
}

/** Without workgroup memory, a float holds four counts of this many bits, and so a `vec4` sixteen. */
export const COUNT_BITS = 6;
const DEPTH = 2 ** COUNT_BITS - 1;
/** Neighbouring invocations read neighbouring values of a tile. */
const STRANDS = 32;
const WORKGROUP_SPAN = 256 * WORKGROUP_SIZE;

export function digitBits(device: Device): number {
  return device.runWorkgroups ? 8 : 4;
}

/** The second view holds the digits so far, in two halves. For the first digit it is not read. */
export const PREFIX_HELPERS = `${ORDER_HELPERS}
  fn prefixOf(row: i32, query: i32) -> u32 {
    if (uniforms.shift + uniforms.bits == 32) { return 0u; }
    let start: i32 = start1(row);
    return (u32(at1(start, query)) << 16u) | u32(at1(start + 1, query));
  }`;

const FIND_BLOCK = `
  ${locate('unit')}
  let query: i32 = col / uniforms.blocks;
  let block: i32 = col - query * uniforms.blocks;
  let start: i32 = start0(row);
  let shift: u32 = u32(uniforms.shift);
  let least: u32 = prefixOf(row, query) >> shift;`;

/** Source that finds the digit of the column `at`. Keys above give more than the greatest digit. */
const FIND_DIGIT = `
  let leading: u32 = (u32(keyOf(at0(start, at))) ^ 0x80000000u) >> shift;
  let digit: u32 = max(leading, least) - least;`;

const WORDS = [0, 1, 2, 3];

const COUNT_IN_REGISTERS = `
  let unit: i32 = index;
  ${FIND_BLOCK}
  let tileStart: i32 = (block / ${STRANDS}) * ${STRANDS * DEPTH};
  let end: i32 = min(tileStart + ${STRANDS * DEPTH}, uniforms.cols0);
  ${lines(WORDS, (i) => `var word${i}: i32 = 0;`)}
  for (var at: i32 = tileStart + block % ${STRANDS}; at < end; at += ${STRANDS}) {
    ${FIND_DIGIT}
    let one: i32 = i32(1u << (${COUNT_BITS}u * (digit & 3u)));
    ${lines(WORDS, (i) => `word${i} += select(0, one, (digit >> 2u) == ${i}u);`)}
  }
  return vec4<f32>(${WORDS.map((i) => `f32(word${i})`).join(', ')});`;

// After the first round most keys have the least digit, and would queue for its counter.
const COUNT_IN_WORKGROUPS = `
  let unit: i32 = index / ${WORKGROUP_SIZE};
  let seat: i32 = index % ${WORKGROUP_SIZE};
  ${FIND_BLOCK}
  let end: i32 = min((block + 1) * ${WORKGROUP_SPAN}, uniforms.cols0);
  var lowest: i32 = 0;
  for (var at: i32 = block * ${WORKGROUP_SPAN} + seat; at < end; at += ${WORKGROUP_SIZE}) {
    ${FIND_DIGIT}
    if (digit == 0u) { lowest++; } else if (digit < 256u) { atomicAdd(&counters[digit], 1); }
  }
  atomicAdd(&counters[0], lowest);
  workgroupBarrier();
  for (var bucket: i32 = seat; bucket < 256; bucket += ${WORKGROUP_SIZE}) {
    result[unit * 256 + bucket] = f32(atomicLoad(&counters[bucket]));
  }`;

/** `target` has a column for each query. The count of the greatest digit leaves out the keys above. */
export function countDigits(
  device: Device,
  [values, prefixes]: readonly View[],
  target: Layout,
  digit: Digit,
): Counts {
  const { rows } = target;
  const inner = values.rows > 1 ? values.inner : 1;
  const blocks = device.runWorkgroups
    ? Math.ceil(values.cols / WORKGROUP_SPAN)
    : Math.ceil(values.cols / (STRANDS * DEPTH)) * STRANDS;
  const cols = target.cols * blocks;
  const integers = { cols, inner, blocks, ...digit };
  if (device.runWorkgroups) {
    const memory = 'var<workgroup> counters: array<atomic<i32>, 256>;';
    const tensor = device.runWorkgroups({
      ...bindViews([values, prefixes], integers, memory + PREFIX_HELPERS),
      body: COUNT_IN_WORKGROUPS,
      invocations: rows * cols * WORKGROUP_SIZE,
      outputs: rows * cols * 256,
      cost: WORKGROUP_SPAN / WORKGROUP_SIZE,
    });
    return { tensor, rows, cols, inner, spacing: 256, blocks, perWord: 1 };
  }
  const tensor = device.run({
    ...bindViews([values, prefixes], integers, PREFIX_HELPERS),
    body: COUNT_IN_REGISTERS,
    invocations: rows * cols,
    vector: true,
    cost: DEPTH,
  });
  return { tensor, rows, cols, inner, spacing: 4, blocks, perWord: 4 };
}
