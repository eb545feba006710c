import { cached } from '#kernels/cached.js';
import { condensedRowStart, pairCount } from '#kernels/contracts/condensed.js';
import type { PairGradientJob } from '#kernels/contracts/pair-gradient.js';
import { allocate, type Floats, type Precision, type Values } from '#kernels/storage.js';
import { buildPairGradient, ROWS_AT_ONCE } from './codegen/pair-gradient.js';
import { Simd } from './codegen/simd.js';
import { SlotLayout, type Binary } from './job.js';
import { runJob } from './run.js';

/** A task takes at most this many rows of each matrix, and this many of their coordinates. */
const MAX_ROWS = 256;
const MAX_COORDINATES = 256;

interface Span {
  readonly start: number;
  readonly length: number;
}

interface Task {
  readonly matrix: number;
  readonly own: Span;
  readonly other: Span;
  readonly coordinates: Span;
}

const compiled = new Map<string, Binary>();

function spans(total: number, most: number): Span[] {
  return Array.from({ length: Math.ceil(total / most) }, (_, i) => ({
    start: i * most,
    length: Math.min(most, total - i * most),
  }));
}

function listTasks({ batch, ownRows, otherRows, dims }: PairGradientJob): Task[] {
  return spans(batch, 1).flatMap(({ start: matrix }) =>
    spans(ownRows, MAX_ROWS).flatMap((own) =>
      spans(otherRows, MAX_ROWS).flatMap((other) =>
        spans(dims, MAX_COORDINATES).map((coordinates) => ({ matrix, own, other, coordinates })),
      ),
    ),
  );
}

/** Copies a task's factors to `tile`, one row for each of its own rows. */
function gatherFactors(job: PairGradientJob, task: Task, factors: Values, tile: Floats): void {
  const { ownRows, otherRows, layout } = job;
  const { own, other } = task;
  const first = task.matrix * (layout === 'condensed' ? pairCount(ownRows) : ownRows * otherRows);
  const end = other.start + other.length;
  for (let row = own.start, at = 0; row < own.start + own.length; row++) {
    let col = other.start;
    if (layout === 'columns') {
      for (; col < end; col++) {
        tile[at++] = factors[first + col * ownRows + row];
      }
    } else if (layout === 'condensed') {
      for (; col < end && col <= row; col++) {
        tile[at++] =
          col === row ? 0 : factors[first + condensedRowStart(ownRows, col) + row - col - 1];
      }
    }
    // What is left of the row lies in one piece.
    const rowAt =
      first + (layout === 'rows' ? row * otherRows : condensedRowStart(ownRows, row) - row - 1);
    if (col < end) {
      tile.set(factors.subarray(rowAt + col, rowAt + end), at);
      at += end - col;
    }
  }
}

export function runPairGradientOnCpu(
  job: PairGradientJob,
  [own, other, factors]: readonly Values[],
  precision: Precision,
): Floats[] {
  const { batch, ownRows, otherRows, dims, term } = job;
  const simd = new Simd(precision);
  const binary = cached(compiled, precision + term.signature, () => ({
    bytes: buildPairGradient(simd, term),
  }));
  const width = simd.lanes * Math.ceil(Math.min(dims, MAX_COORDINATES) / simd.lanes);
  const height = Math.min(ownRows, MAX_ROWS) + ROWS_AT_ONCE;
  const depth = Math.min(otherRows, MAX_ROWS);
  const layout = new SlotLayout();
  const at = {
    own: layout.reserve(height * width),
    other: layout.reserve(depth * width),
    factors: layout.reserve(height * depth),
    sums: layout.reserve(height * width),
  };
  const tasks = listTasks(job);
  // Adding the tasks' sums in float64 keeps a sum over many rows accurate.
  const totals = allocate('float64', batch * ownRows * dims);

  function copyRows(from: Values, firstRow: number, rows: number, part: Span, to: Floats): void {
    // Stale bytes in the spare lanes could be slow subnormal numbers.
    to.fill(0, 0, rows * width);
    for (let row = 0; row < rows; row++) {
      const start = (firstRow + row) * dims + part.start;
      to.set(from.subarray(start, start + part.length), row * width);
    }
  }

  runJob({
    precision,
    taskCount: tasks.length,
    slotSize: layout.size,
    stage(index, heap, slot) {
      const task = tasks[index];
      const { matrix, coordinates, own: mine, other: theirs } = task;
      const area = (offset: number): Floats => heap.subarray(slot + offset);
      copyRows(own, matrix * ownRows + mine.start, mine.length, coordinates, area(at.own));
      copyRows(
        other,
        matrix * otherRows + theirs.start,
        theirs.length,
        coordinates,
        area(at.other),
      );
      gatherFactors(job, task, factors, area(at.factors));
      const arrays = [at.own, at.other, at.factors, at.sums].map(
        (offset) => (slot + offset) * simd.bytes,
      );
      return [{ binary, name: 'run', args: [mine.length, theirs.length, width, ...arrays] }];
    },
    collect(index, heap, slot) {
      const { matrix, own: mine, coordinates } = tasks[index];
      for (let row = 0; row < mine.length; row++) {
        const from = slot + at.sums + row * width;
        const to = (matrix * ownRows + mine.start + row) * dims + coordinates.start;
        for (let k = 0; k < coordinates.length; k++) {
          totals[to + k] += heap[from + k];
        }
      }
    },
  });
  return [precision === 'float64' ? totals : new Float32Array(totals)];
}
