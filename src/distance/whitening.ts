// The Mahalanobis distance is the Euclidean one between rows that have been multiplied by a factor
// `W` of `VI = Wᵀ W`. That takes d² operations for each row, where the formula takes them for each pair.
import { sharedRow, where, type Expr } from '#kernels/formula/expr.js';
import { residentValues } from '#kernels/ops/readback.js';
import type { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import { evaluate, pathOf, type Path } from '#core/evaluate.js';
import { isTensor, toHostArray, type HostArray, type Input } from '#core/input.js';
import { Sample } from '#core/sample.js';
import { sizeOf } from '#core/shape.js';
import { cholesky, invertLower, ridgedFactor, transposed } from '../linalg/cholesky.js';
import { timesTransposed } from '../linalg/products.js';
import { columnCount, leadingShape, rowCount } from '../linalg/stack.js';
import { columnUnits, inUnits } from './ranges.js';
import { broadcastStacks, mapColumns, pooledColumns } from './stacks.js';

/** How many rows the origin is chosen from. */
const ORIGIN_SAMPLE = 31;
/** Enough to make up for the rounding of a singular `VI`, in float64 and at last in float32. */
const ROUNDING_RIDGES = [0, 1e-15, 1e-14, 1e-13, 1e-11, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5];
/** Enough to make up for the rounding of a covariance that was summed in float32. */
const ROUGH_RIDGES = [1e-5, 1e-3, 1];
/** With less of a column's variance left unexplained by the others, rounding decides the distances. */
const LEAST_UNEXPLAINED = { host: 1e-14, tensor: 1e-8 };

/** For each column, the median of a few finite entries: near most rows, whatever the others hold. */
function typicalValue(columns: Expr): Expr {
  const size = Math.min(columns.cols, ORIGIN_SAMPLE);
  const positions = Array.from({ length: size }, (_, i) => Math.floor((i * columns.cols) / size));
  const picked = columns.take(sharedRow(positions));
  const sample = new Sample(picked, picked.isFinite());
  return where(sample.count.gt(0), sample.sorted().take(sample.count.mul(0.5).floor()), 0);
}

/** Multiplies by a factor, after taking off any offset, which would cost the products their digits. */
function transform(call: Call, path: Path, sets: readonly Input[], factor: HostArray): Input[] {
  const origin = typicalValue(pooledColumns(sets));
  return mapColumns(call, path, sets, (columns) => columns.sub(origin)).map((shifted) =>
    timesTransposed(call, shifted, factor),
  );
}

function mapMatrices(
  { data, shape }: HostArray,
  convert: (matrix: Float64Array, size: number) => Float64Array | undefined,
): HostArray {
  const size = shape[shape.length - 1];
  const result = new Float64Array(data.length).fill(NaN);
  for (let at = 0; at < data.length; at += size * size) {
    const matrix = data.subarray(at, at + size * size);
    // A matrix that is not finite makes its distances NaN.
    result.set((matrix.every(Number.isFinite) && convert(matrix, size)) || [], at);
  }
  return { data: result, shape };
}

/** The covariance of the pooled rows, summed on their own path. Only the result is read. */
function covarianceOf(call: Call, sets: readonly Input[]): HostArray {
  const pool = pooledColumns(sets);
  const { deviations, scale } = new Centred(new Sample(pool));
  const variables = [...leadingShape(sets[0]), columnCount(sets[0])];
  const expr = deviations.mul(scale.div(Math.sqrt(pool.cols - 1)));
  const target = { expr, shape: [...variables, pool.cols] };
  const [centred] = evaluate(call, pathOf(sets), sizeOf(variables), [target]);
  return toHostArray(call, 'the covariance', timesTransposed(call, centred, centred));
}

/**
 * Float32 sums lose the directions in which correlated columns vary little. So the rows are whitened
 * roughly, and the covariance of the result, which has no such directions, is mapped back in float64
 * (as in shifted CholeskyQR).
 */
function refinedCovariance(call: Call, sets: readonly Input[]): HostArray {
  const factor = mapMatrices(covarianceOf(call, sets), (matrix, size) => {
    // A constant column gets a variance here, to be found out in the result.
    const diagonal = (at: number): boolean => at % (size + 1) === 0;
    const regular = matrix.map((value, at) => (diagonal(at) && value === 0 ? 1 : value));
    return ridgedFactor(regular, size, ROUGH_RIDGES);
  });
  const rough = transform(call, 'tensor', sets, mapMatrices(factor, invertLower));
  const half = timesTransposed(call, factor, covarianceOf(call, rough));
  return timesTransposed(call, half, factor) as HostArray;
}

/** Spares WebGPU a synchronous read when main memory holds the values anyway. */
function preferResident(call: Call, set: Input): Input {
  const values = isTensor(set) && call.guard(() => residentValues(set));
  return values ? { data: new Float64Array(values), shape: set.shape } : set;
}

function singular(call: Call, cause: string): Error {
  return call.error(
    `the covariance matrix for mahalanobis is singular, because ${cause}; pass VI instead`,
  );
}

function inverseFactor(
  call: Call,
  path: Path,
  covariance: Float64Array,
  size: number,
): Float64Array {
  const variances = Array.from({ length: size }, (_, col) => covariance[col * (size + 1)]);
  if (variances.includes(0)) {
    throw singular(call, `column ${variances.indexOf(0)} is constant`);
  }
  const { factor, failedAt } = cholesky(covariance, size);
  const inverse = invertLower(factor, size);
  // The diagonal of the inverse covariance holds the reciprocals of the unexplained variances.
  const precisions = new Float64Array(size);
  inverse.forEach((value, at) => (precisions[at % size] += value * value));
  const isDependent = (variance: number, col: number): boolean =>
    factor[col * (size + 1)] === 0 || variance * precisions[col] > 1 / LEAST_UNEXPLAINED[path];
  const dependent = failedAt ?? variances.map(isDependent).lastIndexOf(true);
  if (dependent >= 0) {
    const precision = path === 'host' ? 'float64' : 'float32';
    throw singular(
      call,
      `column ${dependent} is a linear combination of others, within ${precision}`,
    );
  }
  return inverse;
}

function whitenByCovariance(call: Call, path: Path, sets: readonly Input[]): Input[] {
  const dims = columnCount(sets[0]);
  const count = sets.reduce((total, set) => total + rowCount(set), 0);
  if (count <= dims) {
    throw singular(
      call,
      `${dims} columns need at least ${dims + 1} observations, but there are ${count}`,
    );
  }
  const sources = broadcastStacks(
    call,
    sets.map((set) => preferResident(call, set)),
  );
  // The distances do not depend on the units of the columns, and in these the covariance is in range.
  const units = columnUnits(call, path, sources);
  const scaled = inUnits(call, pathOf(sources), sources, units);
  const covariance = (pathOf(sources) === 'host' ? covarianceOf : refinedCovariance)(call, scaled);
  const factor = mapMatrices(covariance, (matrix, size) => inverseFactor(call, path, matrix, size));
  const onOwnPath =
    pathOf(sources) === path ? scaled : inUnits(call, path, broadcastStacks(call, sets), units);
  return transform(call, path, onOwnPath, factor);
}

function factorOf(call: Call, VI: Input): HostArray {
  return mapMatrices(toHostArray(call, 'VI', VI), (matrix, size) => {
    const factor = ridgedFactor(matrix, size, ROUNDING_RIDGES);
    if (!factor) {
      throw call.error('VI must be positive semi-definite, as an inverse covariance matrix is');
    }
    return transposed(factor, size);
  });
}

/** The sets, broadcast and whitened: by `VI`, or without it by the covariance of their rows. */
export function whiten(call: Call, path: Path, sets: readonly Input[], VI?: Input): Input[] {
  return VI
    ? transform(call, path, broadcastStacks(call, sets), factorOf(call, VI))
    : whitenByCovariance(call, path, sets);
}
