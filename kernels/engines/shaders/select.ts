// Order statistics without sorting. Each round counts a row's values by one more digit of their keys,
// and so settles that digit of the answer.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { Layout } from '#kernels/storage.js';
import { WORKGROUP_SIZE, type Device } from './device.js';
import {
  COUNT_BITS,
  countDigits,
  digitBits,
  PREFIX_HELPERS,
  type Counts,
  type Digit,
} from './digit-counts.js';
import { LOOKUP_HELPERS } from './loops.js';
import { bindViews, locate, type View } from './view.js';

/** Folds bring the longest row down to `MAX_BLOCKS` with counts that float32 still holds. */
const FOLD = 256;
const MAX_BLOCKS = 160;

/** Adds up the counts of one value of the digit over some columns of the first view. */
const TOTAL_HELPERS = `
  fn totalOf(row: i32, bucket: i32, begin: i32, end: i32) -> i32 {
    let start: i32 = start0(row) + bucket / uniforms.perWord;
    let shift: u32 = u32(${COUNT_BITS} * (bucket % uniforms.perWord));
    let mask: i32 = select(${2 ** COUNT_BITS - 1}, -1, uniforms.perWord == 1);
    var total: i32 = 0;
    for (var block: i32 = begin; block < end; block++) {
      total += (i32(at0(start, block)) >> shift) & mask;
    }
    return total;
  }`;

const FOLD_COUNTS = `
  let unit: i32 = index / uniforms.buckets;
  ${locate('unit')}
  let query: i32 = col / uniforms.folded;
  let begin: i32 = query * uniforms.blocks + (col - query * uniforms.folded) * ${FOLD};
  let end: i32 = min(begin + ${FOLD}, (query + 1) * uniforms.blocks);
  return f32(totalOf(row, index - unit * uniforms.buckets, begin, end));`;

function fold(device: Device, counts: Counts, buckets: number): Counts {
  const { rows, inner, blocks, perWord } = counts;
  if (blocks <= MAX_BLOCKS) {
    return counts;
  }
  const folded = Math.ceil(blocks / FOLD);
  const cols = (counts.cols / blocks) * folded;
  const tensor = device.run({
    ...bindViews([counts], { cols, inner, blocks, folded, buckets, perWord }, TOTAL_HELPERS),
    body: FOLD_COUNTS,
    invocations: rows * cols * buckets,
    cost: FOLD,
  });
  device.dispose(counts.tensor);
  const totals = { tensor, rows, cols, inner, spacing: buckets, blocks: folded, perWord: 1 };
  return fold(device, totals, buckets);
}

const FIND_QUERY = `
  let row: i32 = unit / uniforms.queries;
  let query: i32 = unit - row * uniforms.queries;`;

const BUCKET_TOTAL = 'totalOf(row, bucket, query * uniforms.blocks, (query + 1) * uniforms.blocks)';

/** Source that finds `chosen`: the two halves of the digits so far, and the value that they stand for. */
function printChoice(bucketTotal: string): string {
  return `
    let wanted: f32 = at2(start2(row), query);
    let rank: i32 = clampedColumn(wanted, uniforms.length);
    var counted: i32 = 0;
    var digit: i32 = 0;
    for (var bucket: i32 = 0; bucket < uniforms.buckets - 1; bucket++) {
      counted += ${bucketTotal};
      digit += select(0, 1, counted <= rank);
    }
    let prefix: u32 = prefixOf(row, query) | (u32(digit) << u32(uniforms.shift));
    let found: f32 = valueOf(i32(prefix ^ 0x80000000u));
    let value: f32 = select(found, uniforms.notANumber, bitsAreNaN(wanted));
    let chosen: vec4<f32> = vec4<f32>(f32(prefix >> 16u), f32(prefix & 0xffffu), value, 0.0);`;
}

function chooseDigit(
  device: Device,
  views: readonly [counts: Counts, prefixes: View, ranks: View],
  { rows, cols: queries }: Layout,
  length: number,
  digit: Digit,
): TensorInfo {
  const { blocks, perWord } = views[0];
  const buckets = 2 ** digit.bits;
  const integers = { queries, length, blocks, perWord, buckets, ...digit };
  const helpers = PREFIX_HELPERS + TOTAL_HELPERS + LOOKUP_HELPERS;
  const units = rows * queries;
  if (!device.runWorkgroups) {
    return device.run({
      ...bindViews(views, integers, helpers),
      body: `let unit: i32 = index; ${FIND_QUERY} ${printChoice(BUCKET_TOTAL)} return chosen;`,
      invocations: units,
      vector: true,
      cost: buckets * blocks,
    });
  }
  return device.runWorkgroups({
    ...bindViews(views, integers, `var<workgroup> totals: array<i32, ${buckets}>; ${helpers}`),
    body: `
      let unit: i32 = index / ${WORKGROUP_SIZE};
      let seat: i32 = index % ${WORKGROUP_SIZE};
      ${FIND_QUERY}
      for (var bucket: i32 = seat; bucket < uniforms.buckets; bucket += ${WORKGROUP_SIZE}) {
        totals[bucket] = ${BUCKET_TOTAL};
      }
      workgroupBarrier();
      if (seat < 4) {
        ${printChoice('totals[bucket]')}
        result[4 * unit + seat] = chosen[seat];
      }`,
    invocations: units * WORKGROUP_SIZE,
    outputs: 4 * units,
    cost: (buckets * blocks) / WORKGROUP_SIZE,
  });
}

/** What sorting the values and taking the columns `ranks` would give. */
export function select(device: Device, [values, ranks]: readonly View[], target: Layout): View {
  const bits = digitBits(device);
  let prefixes = ranks;
  for (let shift = 32 - bits; shift >= 0; shift -= bits) {
    const digit = { bits, shift };
    const counts = fold(device, countDigits(device, [values, prefixes], target, digit), 2 ** bits);
    const tensor = chooseDigit(device, [counts, prefixes, ranks], target, values.cols, digit);
    device.dispose(counts.tensor);
    if (prefixes !== ranks) {
      device.dispose(prefixes.tensor);
    }
    prefixes = { ...target, tensor, spacing: 4 };
  }
  return { ...prefixes, offset: 2 };
}
