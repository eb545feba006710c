import { cached } from '#kernels/cached.js';
import { summationBlock, type PairwiseJob } from '#kernels/contracts/pairwise.js';
import { BYTES, type Floats, type Precision, type Values } from '#kernels/storage.js';
import { pairTile, roundUp } from '../cpu/cutting.js';
import { buildPairwise, PANEL_VECTORS, ROW_MULTIPLE } from './codegen/pairwise.js';
import { Simd } from './codegen/simd.js';
import { SlotLayout, type Binary, type Call } from './job.js';
import { pairRoutine } from './pair-routines.generated.js';

/** A block of rows of `a` against a block of rows of `b`, in one matrix of the batch. */
export interface Tile {
  readonly matrix: number;
  readonly row: number;
  readonly rows: number;
  readonly col: number;
  readonly cols: number;
}

const compiled = new Map<string, Binary>();

/** Cuts a pairwise job into tiles, and computes a tile in a slot. */
export class Tiling {
  readonly layout = new SlotLayout();
  readonly tiles: Tile[] = [];
  /** Where in a slot the distances are left, in rows of `stride(tile)`. */
  readonly distancesAt: number;
  /** The most rows of a tile, and the longest stride. */
  readonly height: number;
  readonly width: number;
  private readonly panelWidth: number;
  private readonly binary: Binary;
  private readonly at: Record<'parameters' | 'weights' | 'a' | 'b' | 'aPanels' | 'panels', number>;

  constructor(
    private readonly job: PairwiseJob,
    private readonly inputs: readonly Values[],
    private readonly precision: Precision,
  ) {
    const { metric, dims, rowStart, rowEnd, bRows } = job;
    const simd = new Simd(precision);
    this.binary = cached(compiled, precision + metric.signature, () => ({
      bytes: buildPairwise(simd, metric),
    }));
    this.panelWidth = PANEL_VECTORS * simd.lanes;

    const unit = { height: ROW_MULTIPLE, width: this.panelWidth };
    const { height, width } = pairTile(job, precision, unit);
    this.at = {
      parameters: this.layout.reserve(metric.parameters.length),
      weights: this.layout.reserve(dims),
      a: this.layout.reserve(height * dims),
      b: this.layout.reserve(width * dims),
      aPanels: this.layout.reserve(height * dims),
      panels: this.layout.reserve(width * dims),
    };
    this.height = height;
    this.width = width;
    this.distancesAt = this.layout.reserve(height * width);

    for (let matrix = 0; matrix < job.batch; matrix++) {
      for (let row = rowStart; row < rowEnd; row += height) {
        const rows = Math.min(height, rowEnd - row);
        for (let col = job.condensed ? row + 1 : 0; col < bRows; col += width) {
          this.tiles.push({ matrix, row, rows, col, cols: Math.min(width, bRows - col) });
        }
      }
    }
  }

  stride(tile: Tile): number {
    return roundUp(tile.cols, this.panelWidth);
  }

  stage(tile: Tile, heap: Floats, slot: number): Call[] {
    const { metric, dims, aRows, bRows } = this.job;
    const { at, precision } = this;
    const [a, b, weights] = this.inputs;
    const aStart = (tile.matrix * aRows + tile.row) * dims;
    const bStart = (tile.matrix * bRows + tile.col) * dims;
    heap.set(metric.parameters, slot + at.parameters);
    heap.set(a.subarray(aStart, aStart + tile.rows * dims), slot + at.a);
    heap.set(b.subarray(bStart, bStart + tile.cols * dims), slot + at.b);
    if (metric.weighted) {
      heap.set(weights, slot + at.weights);
    }
    const address = (offset: number): number => (slot + offset) * BYTES[precision];
    const arrays = [at.parameters, at.aPanels, at.panels, at.weights, this.distancesAt].map(
      address,
    );
    const pack = (rows: number, width: number, from: number, to: number): Call =>
      pairRoutine(precision, 'packPanels', [rows, dims, width, address(from), address(to)]);
    return [
      pack(tile.rows, ROW_MULTIPLE, at.a, at.aPanels),
      pack(tile.cols, this.panelWidth, at.b, at.panels),
      {
        binary: this.binary,
        name: 'run',
        args: [tile.rows, this.stride(tile), dims, summationBlock(dims), ...arrays],
      },
    ];
  }
}
