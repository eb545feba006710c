import { outputOffset, type PairwiseJob } from '#kernels/contracts/pairwise.js';
import { allocate, type Floats, type Precision, type Values } from '#kernels/storage.js';
import { runJob } from './run.js';
import { Tiling } from './tiles.js';
import { copyRange } from './transfer.js';

export function runPairwiseOnCpu(
  job: PairwiseJob,
  inputs: readonly Values[],
  precision: Precision,
): Floats[] {
  const pairs = outputOffset(job, job.rowEnd);
  const output = job.into ?? allocate(precision, job.batch * pairs);
  const tiling = new Tiling(job, inputs, precision);
  runJob({
    precision,
    taskCount: tiling.tiles.length,
    slotSize: tiling.layout.size,
    stage: (task, heap, slot) => tiling.stage(tiling.tiles[task], heap, slot),
    collect(task, heap, slot) {
      const tile = tiling.tiles[task];
      for (let row = tile.row; row < tile.row + tile.rows; row++) {
        const firstCol = job.condensed ? row + 1 : 0;
        const skipped = Math.max(0, firstCol - tile.col);
        if (skipped < tile.cols) {
          const from = slot + tiling.distancesAt + (row - tile.row) * tiling.stride(tile);
          const to = tile.matrix * pairs + outputOffset(job, row) + tile.col + skipped - firstCol;
          copyRange(heap, from + skipped, output, to, tile.cols - skipped);
        }
      }
    },
  });
  return [output];
}
