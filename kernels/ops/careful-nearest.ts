// Has a CPU engine's search done again, from careful distances, for the rows whose result is in doubt.
import type { NearestJob, Ranking } from '../contracts/nearest.js';
import { Shortlists } from '../contracts/shortlists.js';
import { sharedRow } from '../formula/expr.js';
import { range } from '../range.js';
import { allocate, type Floats, type Precision, type Values } from '../storage.js';
import { Doubts } from './doubts.js';
import { pairwiseKernel } from './pairwise.js';
import { computeInMemory, matrixOf } from './in-memory.js';

/** How many distances are held at a time. */
const MAX_PAIRS = 2 ** 20;

function rowsInDoubt(
  { metric, aRows, dims, k }: NearestJob,
  [a, b]: readonly Values[],
  doubts: Doubts,
  [indices, distances]: readonly Floats[],
): number[] {
  // With a small or zero weight, a row whose power overflowed may have been the nearest.
  const overflows = (matrix: Values): boolean => doubts.riskyRows(matrix, 'overflow').includes(1);
  if (metric.weighted && (overflows(a) || overflows(b))) {
    return range(aRows);
  }
  if (!doubts.aboutAny(distances)) {
    return [];
  }
  const aRisks = doubts.riskyRows(a);
  const isBRisky = doubts.riskyRows(b).includes(1);
  const areEqual = (row: number, col: number): boolean =>
    a.subarray(row * dims, (row + 1) * dims).every((x, i) => x === b[col * dims + i]);
  const isInDoubt = (row: number): boolean =>
    distances
      .subarray(row * k, (row + 1) * k)
      .some((distance, i) => doubts.about(distance) && !areEqual(row, indices[row * k + i]));
  return range(aRows).filter((row) => (isBRisky || aRisks[row]) && isInDoubt(row));
}

function pickRows(
  matrix: Values,
  cols: number,
  rows: readonly number[],
  precision: Precision,
): Floats {
  const picked = allocate(precision, rows.length * cols);
  rows.forEach((row, i) => picked.set(matrix.subarray(row * cols, (row + 1) * cols), i * cols));
  return picked;
}

/** A matrix of distances as a ranking adjusts them. */
function adjust(
  { tags, formula }: Ranking,
  distances: Floats,
  [aTags, bTags]: readonly Values[],
  precision: Precision,
): Floats {
  const [rows, cols] = [aTags.length / tags, bTags.length / tags];
  const [own, others] = [matrixOf(aTags, tags), matrixOf(bTags, cols * tags)];
  const expr = formula.adjust(
    matrixOf(distances, cols),
    range(tags).map((tag) => own.take(tag)),
    range(tags).map((tag) => others.take(sharedRow(range(cols).map((col) => col * tags + tag)))),
  );
  return computeInMemory(expr, rows, precision);
}

/** The indices and distances of the neighbours of some rows of `a`. */
function searchRows(
  { metric, bRows, dims, k, ranking }: NearestJob,
  inputs: readonly Values[],
  precision: Precision,
  rows: readonly number[],
): Floats[] {
  const aRows = rows.length;
  const job = {
    metric,
    batch: 1,
    aRows,
    bRows,
    dims,
    rowStart: 0,
    rowEnd: aRows,
    condensed: false,
  };
  const others = inputs.slice(1, metric.weighted ? 3 : 2);
  let [all] = pairwiseKernel.onCpu(
    job,
    [pickRows(inputs[0], dims, rows, precision), ...others],
    precision,
  );
  if (ranking) {
    const [aTags, bTags] = inputs.slice(-2);
    all = adjust(ranking, all, [pickRows(aTags, ranking.tags, rows, precision), bTags], precision);
  }
  const found = [allocate(precision, aRows * k), allocate(precision, aRows * k)];
  const shortlists = new Shortlists(found[0], found[1], k);
  all.forEach((distance, at) => shortlists.offer(Math.floor(at / bRows), at % bRows, distance));
  shortlists.sort();
  return found;
}

/** Corrects the indices and distances that an engine has `found` for a job. */
export function searchAgain(
  job: NearestJob,
  inputs: readonly Values[],
  precision: Precision,
  found: readonly Floats[],
): void {
  const { bRows, dims, k } = job;
  const { careful, weighted } = job.metric;
  if (!careful || dims === 0) {
    return;
  }
  const doubts = new Doubts(careful, dims, precision, weighted ? inputs[2] : undefined);
  const rows = rowsInDoubt(job, inputs, doubts, found);
  const height = Math.ceil(MAX_PAIRS / Math.max(bRows, dims));
  for (let start = 0; start < rows.length; start += height) {
    const some = rows.slice(start, start + height);
    searchRows(job, inputs, precision, some).forEach((values, output) =>
      some.forEach((row, i) => found[output].set(values.subarray(i * k, (i + 1) * k), row * k)),
    );
  }
}
