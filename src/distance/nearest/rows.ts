import * as tf from '@tensorflow/tfjs-core';
import { MAX_CANDIDATES, type NearestJob } from '#kernels/contracts/nearest.js';
import { toMetric, type Metric } from '#kernels/contracts/pairwise.js';
import { Shortlists } from '#kernels/contracts/shortlists.js';
import { formatCount } from '#kernels/errors.js';
import { nearestKernel } from '#kernels/ops/nearest.js';
import { runKernel } from '#kernels/ops/register.js';
import { allocate } from '#kernels/storage.js';
import type { Call } from '#core/call.js';
import { LimitError } from '#core/errors.js';
import { noGradient, pathOf, upload, type Path } from '#core/evaluate.js';
import { isTensor, type HostArray, type Input } from '#core/input.js';
import { sizeOf, type Shape } from '#core/shape.js';
import { euclidean, sumOfSquares } from '../formulas/norms.js';
import type { MetricFunction } from '../metrics.js';

/** Both are `[rows of a, k]`, and floats: tensors if any input is one, and otherwise host arrays. */
export interface Neighbours {
  readonly indices: Input;
  readonly distances: Input;
}

/** A `Space` is one. */
export interface Measure {
  readonly metric: Metric | MetricFunction;
  readonly weights?: readonly Input[];
}

export interface Search extends Partial<Pick<NearestJob, 'k' | 'ranking' | 'split'>> {
  /** The tags of `a` and those of `b`, for a ranking. */
  readonly tags?: readonly [Input, Input];
  /** `'tensor'` searches on the backend even if every input is a host array. */
  readonly path?: Path;
}

/** The Euclidean distance, or its square, for rows that need no `Space`. */
export function euclideanMeasure(form: 'distance' | 'squared', w?: Input): Measure {
  const define = form === 'squared' ? sumOfSquares : euclidean;
  const formula = define({ dims: 0, weighted: !!w, p: 2 });
  return { metric: toMetric(formula, !!w), weights: w ? [w] : [] };
}

/** Refuses a number of rows that a float32 tensor of indices could not tell apart. */
export function checkIndexable(call: Call, rows: number): void {
  if (rows > MAX_CANDIDATES) {
    throw call.error(
      `at most ${formatCount(MAX_CANDIDATES)} rows of a tensor can be searched, ` +
        `but there are ${formatCount(rows)}; split them into parts`,
      LimitError,
    );
  }
}

function searchByFunction(
  metric: MetricFunction,
  a: HostArray,
  b: HostArray,
  k: number,
): Float64Array[] {
  const [aRows, dims] = a.shape;
  const rowOf = ({ data }: HostArray, row: number): Float64Array =>
    data.subarray(row * dims, (row + 1) * dims);
  const [indices, distances] = [allocate('float64', aRows * k), allocate('float64', aRows * k)];
  const shortlists = new Shortlists(indices, distances, k);
  for (let row = 0; row < aRows; row++) {
    const u = rowOf(a, row);
    for (let col = 0; col < b.shape[0]; col++) {
      shortlists.offer(row, col, metric(u, rowOf(b, col)));
    }
  }
  shortlists.sort();
  return [indices, distances];
}

/**
 * For each row of the matrix `a`, the `k` nearest rows of `b` (one by default, and at most all of
 * them): in ascending order of distance, NaN last, and the lowest index first among equals. No
 * matrix of distances is held and nothing is read from the device. The caller owns the results.
 */
export function nearestRows(
  call: Call,
  { metric, weights = [] }: Measure,
  a: Input,
  b: Input,
  { k = 1, ranking, split, tags, path }: Search = {},
): Neighbours {
  const [aRows, length]: Shape = a.shape;
  const [bRows] = b.shape;
  const inputs = [a, b, ...weights, ...(tags ?? [])];
  const onBackend = path === 'tensor' || pathOf(inputs) === 'tensor';
  const shape = [aRows, k];
  const onHost = (data: Float64Array): HostArray => ({ data, shape });

  function search(): Input[] {
    if (typeof metric === 'function') {
      return searchByFunction(metric, a as HostArray, b as HostArray, k).map(onHost);
    }
    const job = { metric, aRows, bRows, dims: split ? length / 2 : length, k, ranking, split };
    if (!onBackend) {
      const values = (inputs as HostArray[]).map(({ data }) => data);
      return (nearestKernel.onCpu(job, values, 'float64') as Float64Array[]).map(onHost);
    }
    checkIndexable(call, bRows);
    return tf.tidy(() => {
      // A device cannot bind an empty array, though the kernel would never read it.
      const tensors = inputs.map((input) =>
        sizeOf(input.shape) === 0 ? tf.zeros([1]) : upload(isTensor(input) ? input : input.data),
      );
      return runKernel(nearestKernel, tensors, job, noGradient(call)).map((flat) =>
        tf.reshape(flat, shape),
      );
    });
  }

  const none = (): Input => (onBackend ? tf.zeros(shape) : onHost(new Float64Array(0)));
  const [indices, distances] = aRows === 0 ? [none(), none()] : call.guard(search);
  return { indices, distances };
}
