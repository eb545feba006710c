import type { TensorInfo } from '@tensorflow/tfjs-core';
import { deferRoot, type NearestJob } from '#kernels/contracts/nearest.js';
import { range } from '#kernels/range.js';
import { carefulInputs } from './careful.js';
import { sizeOf, withTemporaries, type Device } from './device.js';
import { printFormula } from './formula.js';
import { allowsPackedSearch, measureWinners, searchPacked } from './nearest-packed.js';
import { append, findIndices, winnersPerRow, type Measuring } from './nearest-search.js';
import { packInputs } from './packed-rows.js';
import { distanceHelper, distanceSteps } from './pair-distance.js';
import { PairMeasurer } from './pairwise.js';
import { workingRoom } from './segments.js';
import { lines } from './view.js';

/** Rows up to this long are measured within the search. The pairwise kernel measures longer ones. */
const MAX_SHORT_ROW = 16;

/** Declares `measure(row, col)`: `distance`, as the ranking adjusts it. The tags are the last inputs. */
function measureHelper({ ranking }: NearestJob, inputCount: number, distance: string): string {
  const adjusted = ranking && printFormula(ranking.adjust);
  const tags = ranking?.tags ?? 0;
  const readTags = (side: number, row: string): string =>
    lines(range(tags), (tag) => {
      const value = `read${inputCount - 2 + side}(${tags} * ${row} + ${tag})`;
      return `let operand${1 + side * tags + tag}: f32 = ${value};`;
    });
  return `
    fn measure(row: i32, col: i32) -> f32 {
      let operand0: f32 = ${distance};
      ${readTags(0, '(uniforms.rowStart + row)')}
      ${readTags(1, 'col')}
      ${adjusted?.statements ?? ''}
      return ${adjusted?.results[0] ?? 'operand0'};
    }`;
}

/** A way to search some rows of `a`, and how many values that takes for each. */
interface Searcher {
  readonly valuesPerRow: number;
  search(rowStart: number, rowEnd: number): TensorInfo[];
}

/** The indices and the distances for `aRows` rows. With `root`, `measure` gives the squares. */
function findNeighbours(
  device: Device,
  job: NearestJob,
  root: boolean,
  measuring: Measuring,
): TensorInfo[] {
  const { inputs, integers, parameters, helpers, steps } = measuring;
  const indices = findIndices(device, job, measuring);
  const distances = device.run({
    inputs: [...inputs, indices],
    integers: { ...integers, k: job.k },
    parameters,
    helpers,
    invocations: job.aRows * job.k,
    cost: 2 * steps,
    body: `
      let x: f32 = measure(index / uniforms.k, i32(read${inputs.length}(index)));
      return ${root ? 'squareRoot(x)' : 'x'};`,
  });
  return [indices, distances];
}

function searcherOfShortRows(
  device: Device,
  job: NearestJob,
  root: boolean,
  inputs: readonly TensorInfo[],
): Searcher {
  const { metric, dims, split } = job;
  const distance = 'rowDistance(uniforms.rowStart + row, col, 0, uniforms.dims)';
  const measuring = {
    inputs,
    parameters: metric.parameters,
    helpers:
      distanceHelper(metric, split ? 'split' : 'plain') +
      measureHelper(job, inputs.length, distance),
    steps: distanceSteps(metric, dims),
  };
  return {
    valuesPerRow: winnersPerRow(job, measuring.steps),
    search: (rowStart, rowEnd) =>
      findNeighbours(device, { ...job, aRows: rowEnd - rowStart }, root, {
        ...measuring,
        integers: { dims, rowStart },
      }),
  };
}

function searcherOfLongRows(
  device: Device,
  job: NearestJob,
  root: boolean,
  inputs: readonly TensorInfo[],
): Searcher {
  const { metric, aRows, bRows, dims } = job;
  const rowInputs = metric.weighted ? 3 : 2;
  const tags = inputs.slice(rowInputs);
  const measurer = new PairMeasurer(device, inputs.slice(0, rowInputs), job.split);
  return {
    valuesPerRow: Math.max(bRows, 4),
    search(rowStart, rowEnd) {
      const pairs = { batch: 1, aRows, bRows, dims, rowStart, rowEnd, condensed: false };
      const block = measurer.distances({ ...pairs, metric });
      const found = findNeighbours(device, { ...job, aRows: rowEnd - rowStart }, root, {
        inputs: [block, ...tags],
        integers: { bRows, rowStart },
        helpers: measureHelper(job, 1 + tags.length, 'read0(row * uniforms.bRows + col)'),
        steps: 1,
      });
      device.dispose(block);
      return found;
    },
  };
}

/** Searches as many rows at a time as there is room for. */
function searchInBlocks(
  device: Device,
  searcher: Searcher,
  rowStart: number,
  rowEnd: number,
): TensorInfo[] {
  const height = Math.max(1, Math.floor(workingRoom(device) / searcher.valuesPerRow));
  const blocks = Math.ceil((rowEnd - rowStart) / height);
  if (blocks === 1) {
    return searcher.search(rowStart, rowEnd);
  }
  const middle = rowStart + height * Math.ceil(blocks / 2);
  const upper = searchInBlocks(device, searcher, rowStart, middle);
  const lower = searchInBlocks(device, searcher, middle, rowEnd);
  return upper.map((part, i) =>
    append(device, [part, lower[i]], 1, sizeOf(part) + sizeOf(lower[i])),
  );
}

function runPacked(device: Device, job: NearestJob, inputs: readonly TensorInfo[]): TensorInfo[] {
  const packed = packInputs(device, inputs, job.dims);
  const shader = measureWinners(job, packed, searchPacked(device, job, packed));
  return [0, 1].map((output) =>
    device.run({
      ...shader,
      integers: { ...shader.integers, output },
      body: `${shader.body} return select(f32(best), found, (uniforms.output == 1));`,
    }),
  );
}

export function runNearestOnGpu(
  job: NearestJob,
  inputs: readonly TensorInfo[],
  gpu: Device,
): TensorInfo[] {
  const { aRows, bRows, dims } = job;
  const repaysPacking = aRows >= 1024 && bRows >= 4 && dims >= 3;
  // A distance that needs the careful form has no square to compare.
  const { metric, root } = job.metric.careful
    ? { metric: job.metric, root: false }
    : deferRoot(job.metric);
  return withTemporaries(gpu, (device) => {
    if (repaysPacking && allowsPackedSearch(job, device)) {
      return runPacked(device, job, inputs);
    }
    const create = dims <= MAX_SHORT_ROW ? searcherOfShortRows : searcherOfLongRows;
    const searcher = create(device, { ...job, metric }, root, carefulInputs(device, job, inputs));
    return searchInBlocks(device, searcher, 0, aRows);
  });
}
