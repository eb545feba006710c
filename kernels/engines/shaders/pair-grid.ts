// A job's pairs as a grid, whose cell (i, j) is row `rowStart + i` against row `colStart + j`. That
// keeps positions within 32 bits for any number of rows. A condensed job has the cells with j ≥ i,
// and so has a coarser grid whose cells are squares of pairs.
import type { PairwiseJob } from '#kernels/contracts/pairwise.js';
import type { Shader } from './device.js';
import type { Span } from './segments.js';

/** A job over some segments of the coordinates. Its output has all the pairs for each in turn. */
export interface PairPass extends PairwiseJob {
  readonly span: Span;
}

export interface Grid {
  readonly height: number;
  readonly width: number;
  /** For one pair of matrices. */
  readonly cells: number;
}

function firstColumn(job: PairwiseJob): number {
  return job.condensed ? job.rowStart + 1 : 0;
}

/** The grid whose cells are `side` pairs high and wide. */
export function gridOf(job: PairwiseJob, side = 1): Grid {
  const width = Math.ceil((job.bRows - firstColumn(job)) / side);
  const height = Math.ceil((job.rowEnd - job.rowStart) / side);
  const missing = job.condensed ? (height * (height - 1)) / 2 : 0;
  return { height, width, cells: height * width - missing };
}

/** A layer is the grid for one pair of matrices and one segment. */
export function layerCount({ batch, span }: PairPass): number {
  return batch * span.count;
}

// Solves `position(i, i) = cell` to within one. Near the tip of the triangle the cells that are left
// have to be counted in integers; a triangle too wide for that has no cells there.
const FIND_ROW = `
  let width: i32 = uniforms.gridWidth;
  let roughly: f32 = 0.5 * f32(width) * f32(width + 1) - f32(cell);
  let left: f32 = select(roughly, f32(((width * (width + 1)) >> 1u) - cell), (width < 46000));
  let estimate: f32 = 4.0 * f32(cell) / (f32(2 * width + 1) + sqrt(8.0 * left + 1.0));
  var i: i32 = min(i32(estimate), uniforms.gridHeight - 1);
  i -= i32(position(i, i, width) > cell);
  i += i32(position(i + 1, i + 1, width) <= cell);`;

function helpers(condensed: boolean): string {
  return `
    fn position(i: i32, j: i32, width: i32) -> i32 {
      return i * width + j ${condensed ? '- ((i * (i + 1)) >> 1u)' : ''};
    }
    fn locate(index: i32) -> vec4<i32> {
      var layer: i32 = 0;
      var segment: i32 = 0;
      if (uniforms.layers > 1) {
        layer = index / uniforms.gridCells;
        segment = layer / uniforms.batch;
      }
      let cell: i32 = index - layer * uniforms.gridCells;
      ${condensed ? FIND_ROW : 'let i: i32 = cell / uniforms.gridWidth;'}
      let j: i32 = cell - position(i, 0, uniforms.gridWidth);
      return vec4<i32>(i, j, layer - segment * uniforms.batch, segment);
    }
    fn layerOf(place: vec4<i32>) -> i32 {
      return place.w * uniforms.batch + place.z;
    }
    fn rowOfA(matrix: i32, i: i32) -> i32 {
      return matrix * uniforms.aRows + min(uniforms.rowStart + i, uniforms.aRows - 1);
    }
    fn rowOfB(matrix: i32, j: i32) -> i32 {
      return matrix * uniforms.bRows + min(uniforms.colStart + j, uniforms.bRows - 1);
    }`;
}

/** Declares `place`, which has i, j, the matrix and the segment of a cell, and its `start` and `stop`. */
export function locateCell(place = 'locate(index)'): string {
  return `
    let place: vec4<i32> = ${place};
    let start: i32 = uniforms.spanStart + place.w * uniforms.segmentLength;
    let stop: i32 = min(start + uniforms.segmentLength, uniforms.dims);`;
}

/**
 * What every pairwise shader needs, `locateCell` for the cells of `grid` included. `position` is the
 * inverse of that within a layer, and `rowOfA` and `rowOfB` stop at the last row.
 */
export function bindGrid(
  pass: PairPass,
  grid: Grid,
): Required<Pick<Shader, 'integers' | 'parameters' | 'helpers'>> {
  const { batch, aRows, bRows, dims, rowStart, span } = pass;
  return {
    integers: {
      batch,
      aRows,
      bRows,
      dims,
      rowStart,
      colStart: firstColumn(pass),
      spanStart: span.first,
      segmentLength: span.length,
      layers: layerCount(pass),
      gridHeight: grid.height,
      gridWidth: grid.width,
      gridCells: grid.cells,
    },
    parameters: pass.metric.parameters,
    helpers: helpers(pass.condensed),
  };
}

/** Returns the ordinary distance `found` for the pair at `place`, or the careful one in its stead. */
export function returnSettled({ metric }: PairwiseJob, found: string): string {
  const rows = 'rowOfA(place.z, place.x), rowOfB(place.z, place.y)';
  return `return ${metric.careful ? `settle(${found}, ${rows}, start, stop)` : found};`;
}
