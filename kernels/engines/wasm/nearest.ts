import { cached } from '#kernels/cached.js';
import { rowLength, type NearestJob } from '#kernels/contracts/nearest.js';
import { summationBlock } from '#kernels/contracts/pairwise.js';
import { Shortlists } from '#kernels/contracts/shortlists.js';
import { allocate, BYTES, type Floats, type Precision, type Values } from '#kernels/storage.js';
import { searchTile } from '../cpu/cutting.js';
import { rootingLast } from '../cpu/nearest.js';
import { buildNearest, skipsFarRows } from './codegen/nearest.js';
import { PANEL_VECTORS } from './codegen/pairwise.js';
import { loopForm } from './codegen/panel-distances.js';
import { Simd } from './codegen/simd.js';
import { SlotLayout, type Binary, type Job } from './job.js';
import { pairRoutine } from './pair-routines.generated.js';
import { runJob } from './run.js';
import { Tiling } from './tiles.js';

const compiled = new Map<string, Binary>();

interface Outputs {
  readonly indices: Floats;
  readonly distances: Floats;
}

function compile(simd: Simd, job: NearestJob): Binary {
  const { metric, ranking, split = false } = job;
  const form = [simd.precision, loopForm(job), skipsFarRows(job), split];
  const key = [...form, ranking?.signature, metric.signature].join();
  return cached(compiled, key, () => ({ bytes: buildNearest(simd, job) }));
}

/** A task searches one block of `b` for one block of `a`, and returns two numbers for each row. */
function findOne(
  job: NearestJob,
  inputs: readonly Values[],
  precision: Precision,
  { indices, distances }: Outputs,
): Job {
  const { metric, aRows, bRows, dims } = job;
  const [a, b, weights] = inputs;
  const [aTags, bTags] = inputs.slice(-2);
  const tags = job.ranking?.tags ?? 0;
  const length = rowLength(job);
  const simd = new Simd(precision);
  const binary = compile(simd, job);
  const panelWidth = PANEL_VECTORS * simd.lanes;

  const { height, width } = searchTile(job, precision, panelWidth);
  const across = Math.ceil(bRows / width);
  function blockOf(task: number): Record<'row' | 'rows' | 'col' | 'cols', number> {
    const [row, col] = [Math.floor(task / across) * height, (task % across) * width];
    return { row, rows: Math.min(height, aRows - row), col, cols: Math.min(width, bRows - col) };
  }

  const layout = new SlotLayout();
  const at = {
    parameters: layout.reserve(metric.parameters.length),
    weights: layout.reserve(dims),
    a: layout.reserve(height * length),
    aTags: layout.reserve(height * tags),
    b: layout.reserve(width * length),
    bTags: layout.reserve(width * tags),
    panels: layout.reserve(height * length),
    tagPanels: layout.reserve(height * tags),
    least: layout.reserve(height),
    steps: layout.reserve(height),
  };
  distances.fill(NaN);

  return {
    precision,
    taskCount: Math.ceil(aRows / height) * across,
    slotSize: layout.size,
    stage(task, heap, slot) {
      const { row, rows, col, cols } = blockOf(task);
      heap.set(metric.parameters, slot + at.parameters);
      heap.set(a.subarray(row * length, (row + rows) * length), slot + at.a);
      heap.set(b.subarray(col * length, (col + cols) * length), slot + at.b);
      heap.set(aTags.subarray(row * tags, (row + rows) * tags), slot + at.aTags);
      heap.set(bTags.subarray(col * tags, (col + cols) * tags), slot + at.bTags);
      // What earlier tasks have found by now saves work, and does not change the result.
      heap.set(distances.subarray(row, row + rows), slot + at.least);
      heap.fill(-Infinity, slot + at.least + rows, slot + at.least + height);
      if (metric.weighted) {
        heap.set(weights, slot + at.weights);
      }
      const addresses = (...offsets: number[]): number[] =>
        offsets.map((offset) => (slot + offset) * simd.bytes);
      const packings = [
        [rows, length, panelWidth, ...addresses(at.a, at.panels)],
        ...(tags > 0 ? [[rows, tags, panelWidth, ...addresses(at.aTags, at.tagPanels)]] : []),
      ];
      const args = [
        ...[rows, cols, dims, summationBlock(dims)],
        ...addresses(at.parameters, at.weights, at.panels, at.b, at.tagPanels, at.bTags),
        ...addresses(at.least, at.steps),
      ];
      return [
        ...packings.map((packing) => pairRoutine(precision, 'packPanels', packing)),
        { binary, name: 'run', args },
      ];
    },
    collect(task, heap, slot) {
      const { row, rows, col, cols } = blockOf(task);
      const [leastAt, stepsAt] = [slot + at.least, slot + at.steps];
      for (let i = 0; i < rows; i++) {
        const least = heap[leastAt + i];
        const steps = heap[stepsAt + i];
        if (steps > 0 && !(least >= distances[row + i])) {
          distances[row + i] = least;
          indices[row + i] = col + cols - steps;
        }
      }
    },
  };
}

/** A task computes a tile, and returns the few distances that could still enter a shortlist. */
function findSeveral(
  { metric, aRows, bRows, dims }: NearestJob,
  inputs: readonly Values[],
  precision: Precision,
  shortlists: Shortlists,
): Job {
  const tiling = new Tiling(
    { metric, batch: 1, aRows, bRows, dims, rowStart: 0, rowEnd: aRows, condensed: false },
    inputs,
    precision,
  );
  const { layout, tiles, distancesAt } = tiling;
  const boundsAt = layout.reserve(tiling.height);
  const columnsAt = layout.reserve(tiling.height * tiling.width);
  return {
    precision,
    taskCount: tiles.length,
    slotSize: layout.size,
    stage(task, heap, slot) {
      const tile = tiles[task];
      for (let i = 0; i < tile.rows; i++) {
        heap[slot + boundsAt + i] = shortlists.bound(tile.row + i);
      }
      const arrays = [distancesAt, boundsAt, columnsAt].map((at) => (slot + at) * BYTES[precision]);
      return [
        ...tiling.stage(tile, heap, slot),
        pairRoutine(precision, 'keepBelow', [tile.rows, tile.cols, tiling.stride(tile), ...arrays]),
      ];
    },
    collect(task, heap, slot) {
      const tile = tiles[task];
      for (let i = 0; i < tile.rows; i++) {
        const first = slot + i * tiling.stride(tile);
        const end = first + (heap[slot + boundsAt + i] | 0);
        for (let at = first; at < end; at++) {
          shortlists.offer(tile.row + i, tile.col + heap[columnsAt + at], heap[distancesAt + at]);
        }
      }
    },
  };
}

export const runNearestOnCpu = /* @__PURE__ */ rootingLast((job, inputs, precision) => {
  const indices = allocate(precision, job.aRows * job.k);
  const distances = allocate(precision, job.aRows * job.k);
  if (job.k === 1) {
    runJob(findOne(job, inputs, precision, { indices, distances }));
  } else {
    const shortlists = new Shortlists(indices, distances, job.k);
    runJob(findSeveral(job, inputs, precision, shortlists));
    shortlists.sort();
  }
  return [indices, distances];
});
