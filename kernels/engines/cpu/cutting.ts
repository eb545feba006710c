// How the CPU engines cut a job into tasks. No size depends on the number of threads, and so no
// result does.
import type { LabelSumsJob } from '#kernels/contracts/labels.js';
import { rowLength, type NearestJob } from '#kernels/contracts/nearest.js';
import type { PairwiseJob } from '#kernels/contracts/pairwise.js';
import type { Step } from '#kernels/contracts/plan.js';
import type { RowProgram } from '#kernels/contracts/rows.js';
import type { Expr } from '#kernels/formula/expr.js';
import { BYTES, type Precision } from '#kernels/storage.js';

/** What a task goes over several times should stay in the second-level cache. */
const CACHED_BYTES = 256 * 1024;
/** Chunks of long rows may grow this far to fill the lanes of a sort, or a strided cache line. */
const WIDE_CHUNK = { rows: 64, bytes: 4 * 2 ** 20 };

/** From this length on, the columns of a tall table are cut into blocks. */
export const TALL = 2 ** 15;
const BLOCK = { values: 2 ** 15, minCols: 72 };

const MAX_TILE = { rows: 128, cols: 1024 };
/** Fewer rows would take longer to pack than to measure, so they may outgrow the cache up to here. */
const LONG_ROWS = { count: 48, bytes: 2 * 2 ** 20 };

/** Coordinates to a search: a fraction of a millisecond. */
const SEARCH_WORK = 2 ** 22;
const MAX_SEARCH_COLS = 4096;

/** A task pays for each label once, and for each row. This many rows make up for a label. */
const ROWS_PER_LABEL = 8;

export interface TileSize {
  readonly height: number;
  readonly width: number;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** The number of columns that a pass goes over. */
export function passLength({ kind, targets }: Step, exprs: readonly Expr[]): number {
  const target = exprs[targets[0]];
  return (kind === 'reduce' ? target.args[0] : target).cols;
}

/** The nodes of a program that have an array: its inputs, and then what its steps write. */
export function storedNodes({ trace: { nodes }, steps }: RowProgram): number[] {
  const loaded = [...nodes.keys()].filter((id) => nodes[id].op === 'operand');
  return loaded.concat(...steps.map(({ targets }) => targets));
}

/** The rows that go through all the steps of a program together: a `multiple`, where they fit. */
export function rowsPerChunk(program: RowProgram, precision: Precision, multiple: number): number {
  const { rows, trace } = program;
  let shared = 0;
  let perRow = 0;
  for (const id of storedNodes(program)) {
    const bytes = trace.exprs[id].cols * BYTES[precision];
    if (trace.exprs[id].rows === 1) {
      shared += bytes;
    } else {
      perRow += bytes;
    }
  }
  // What all rows share is read again for each chunk, so a chunk is at least as large as that.
  const fitting = Math.floor(Math.max(CACHED_BYTES, shared) / perRow);
  const grouped = trace.sources.some(({ inner }) => inner > 1) ? WIDE_CHUNK.rows : multiple;
  const preferred = grouped * Math.max(1, Math.floor(fitting / grouped));
  const most = Math.max(fitting, Math.floor(WIDE_CHUNK.bytes / perRow));
  return Math.max(1, Math.min(rows, preferred, most));
}

/** The columns in a block of very long rows, `height` of which lie side by side. */
export function blockWidth(height: number): number {
  return Math.max(BLOCK.minCols, Math.floor(BLOCK.values / height));
}

/** A tile of distances, whose sides are multiples of those of the engine's innermost loop. */
export function pairTile(job: PairwiseJob, precision: Precision, unit: TileSize): TileSize {
  const rowBytes = job.dims * BYTES[precision];
  const fitting = Math.max(
    Math.ceil(CACHED_BYTES / rowBytes),
    Math.min(LONG_ROWS.count, Math.floor(LONG_ROWS.bytes / rowBytes)),
  );
  const width = roundUp(Math.min(MAX_TILE.cols, fitting, job.bRows), unit.width);
  const tallest = Math.min(
    (MAX_TILE.rows * MAX_TILE.cols) / Math.max(width, MAX_TILE.rows),
    fitting,
  );
  return { height: roundUp(Math.min(tallest, job.rowEnd - job.rowStart), unit.height), width };
}

/** The rows of `a` that a task finds neighbours for, and those of `b` that it looks among. */
export function searchTile(job: NearestJob, precision: Precision, multiple: number): TileSize {
  const { aRows, bRows } = job;
  const length = rowLength(job);
  const rowBytes = (length + (job.ranking?.tags ?? 0) + 1) * BYTES[precision];
  const fitting = Math.ceil(CACHED_BYTES / rowBytes);
  const width = Math.ceil(bRows / Math.ceil(bRows / Math.min(fitting, MAX_SEARCH_COLS)));
  const tallest = Math.min(aRows, fitting, Math.ceil(SEARCH_WORK / (width * length)));
  return { height: roundUp(tallest, multiple), width };
}

/** The rows that a task sums by label. */
export function rowsPerLabelTask(job: LabelSumsJob, precision: Precision): number {
  const fitting = Math.floor((2 * CACHED_BYTES) / ((job.cols + 1) * BYTES[precision]));
  return Math.max(1, Math.min(job.rows, Math.max(fitting, ROWS_PER_LABEL * job.labelCount)));
}
