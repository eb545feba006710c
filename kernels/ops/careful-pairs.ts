// Has a CPU engine's distances measured again, by the careful form of the metric, where they are in doubt.
import { carefulDistance } from '../contracts/careful.js';
import { outputOffset, type PairwiseJob } from '../contracts/pairwise.js';
import { lift } from '../formula/expr.js';
import { allocate, type Floats, type Precision, type Values } from '../storage.js';
import { Doubts } from './doubts.js';
import { computeInMemory, matrixOf } from './in-memory.js';

/** How many coordinates are gathered on each side before they are measured. */
const GATHERED = 2 ** 16;
/** A kernel looks through about this many distances while a loop looks at one coordinate. */
const DISTANCES_TO_A_COORDINATE = 8;

/** Calls `visit` with the rows of each pair that has a risky one, and the place of its distance. */
function forRiskyPairs(
  job: PairwiseJob,
  [aRisks, bRisks]: readonly Uint8Array[],
  visit: (aRow: number, bRow: number, place: number) => void,
): void {
  const { batch, aRows, bRows, rowStart, rowEnd, condensed } = job;
  const allCols = new Int32Array(bRows).map((_, col) => col);
  for (let matrix = 0; matrix < batch; matrix++) {
    const riskyCols = allCols.filter((col) => bRisks[matrix * bRows + col]);
    for (let row = rowStart; row < rowEnd; row++) {
      const first = condensed ? row + 1 : 0;
      const start = matrix * outputOffset(job, rowEnd) + outputOffset(job, row) - first;
      for (const col of aRisks[matrix * aRows + row] ? allCols : riskyCols) {
        if (col >= first) {
          visit(matrix * aRows + row, matrix * bRows + col, start + col);
        }
      }
    }
  }
}

/** Corrects the `distances` that an engine has given for a job. */
export function remeasurePairs(
  job: PairwiseJob,
  [a, b, weights]: readonly Values[],
  precision: Precision,
  distances: Floats,
): void {
  const { dims } = job;
  const { careful } = job.metric;
  if (!careful || dims === 0) {
    return;
  }
  const doubts = new Doubts(careful, dims, precision, weights);
  const areFew = distances.length < DISTANCES_TO_A_COORDINATE * (a.length + b.length);
  if (areFew && !doubts.aboutAny(distances)) {
    return;
  }
  const aRisks = doubts.riskyRows(a);
  const bRisks = a === b ? aRisks : doubts.riskyRows(b);
  if (!aRisks.includes(1) && !bRisks.includes(1)) {
    return;
  }

  const capacity = Math.min(Math.ceil(GATHERED / dims), distances.length);
  const [u, v] = [a, b].map(() => allocate(precision, capacity * dims));
  const places: number[] = [];
  const flush = (): void => {
    const [left, right] = [u, v].map((rows) =>
      matrixOf(rows.subarray(0, places.length * dims), dims),
    );
    const expr = carefulDistance(careful, left, right, weights ? matrixOf(weights, dims) : lift(1));
    const measured = computeInMemory(expr, places.length, precision);
    places.splice(0).forEach((place, i) => (distances[place] = measured[i]));
  };
  forRiskyPairs(job, [aRisks, bRisks], (aRow, bRow, place) => {
    if (doubts.about(distances[place])) {
      for (let k = 0, at = places.length * dims; k < dims; k++, at++) {
        u[at] = a[aRow * dims + k];
        v[at] = b[bRow * dims + k];
      }
      if (places.push(place) === capacity) {
        flush();
      }
    }
  });
  if (places.length > 0) {
    flush();
  }
}
