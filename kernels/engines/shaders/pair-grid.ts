// A job's pairs as a grid, whose cell (i, j) is row `rowStart + i` against row `colStart + j`. That
// keeps positions within 32 bits for any number of rows. A condensed job has the cells with j ≥ i,
// and so has a coarser grid whose cells are squares of pairs.
import type { PairwiseJob } from '#kernels/contracts/pairwise.js';
import type { Shader } from './device.js';
import { blockOf } from './pair-sums.js';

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

function helpers(condensed: boolean): string {
  const findRow = `
    var i: i32 = 0;
    for (var span: i32 = uniforms.gridHeight; span > 1; span -= span >> 1u) {
      let middle: i32 = i + (span >> 1u);
      i = select(i, middle, (position(middle, middle, uniforms.gridWidth) <= cell));
    }`;
  return `
    fn position(i: i32, j: i32, width: i32) -> i32 {
      return i * width + j ${condensed ? '- ((i * (i + 1)) >> 1u)' : ''};
    }
    fn locate(index: i32) -> vec4<i32> {
      let matrix: i32 = index / uniforms.gridCells;
      let cell: i32 = index - matrix * uniforms.gridCells;
      ${condensed ? findRow : 'let i: i32 = cell / uniforms.gridWidth;'}
      return vec4<i32>(i, cell - position(i, 0, uniforms.gridWidth), matrix, 0);
    }
    fn rowOfA(matrix: i32, i: i32) -> i32 {
      return matrix * uniforms.aRows + min(uniforms.rowStart + i, uniforms.aRows - 1);
    }
    fn rowOfB(matrix: i32, j: i32) -> i32 {
      return matrix * uniforms.bRows + min(uniforms.colStart + j, uniforms.bRows - 1);
    }`;
}

/**
 * What every pairwise shader needs. `locate(index)` gives i, j and the matrix of a cell of `grid`,
 * `position` is its inverse within a matrix, and `rowOfA` and `rowOfB` stop at the last row.
 */
export function bindGrid(
  job: PairwiseJob,
  grid: Grid,
  stride: number,
): Required<Pick<Shader, 'integers' | 'parameters' | 'helpers'>> {
  const { aRows, bRows, dims, rowStart } = job;
  return {
    integers: {
      aRows,
      bRows,
      dims,
      rowStart,
      colStart: firstColumn(job),
      block: blockOf(dims, stride),
      gridHeight: grid.height,
      gridWidth: grid.width,
      gridCells: grid.cells,
    },
    parameters: job.metric.parameters,
    helpers: helpers(job.condensed),
  };
}
