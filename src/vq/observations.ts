import * as tf from '@tensorflow/tfjs-core';
import { sharedRow } from '#kernels/formula/expr.js';
import type { Call } from '#core/call.js';
import { evaluate, pathOf, toFloat64 } from '#core/evaluate.js';
import { checkFinite } from '#core/finite.js';
import { gatherRows } from '#core/gather.js';
import { isTensor, type HostArray, type Input } from '#core/input.js';
import { onPath, tidyFor } from '#core/kernel.js';
import { NDArray } from '#core/ndarray.js';
import { lastAxisRows, toRows } from '#core/rearrange.js';
import { columnCount } from '../linalg/stack.js';
import { asMatrix } from './arguments.js';

/** This many rows are enough to show that most data has no offset to remove. */
const PROBE_ROWS = 64;
/** Looking at this many values takes less time than the wait for a probe. */
const MAX_UNPROBED = 2 ** 17;

/**
 * For each column, an offset that float32 can subtract without rounding, or else 0. By Sterbenz's
 * lemma that is any of its values, provided that they all lie within a factor of two.
 */
async function exactOffsets(call: Call, matrix: Input): Promise<Float64Array> {
  const dims = columnCount(matrix);
  const columns = toRows(matrix, matrix.shape, [0]);
  const expr = columns.min().concat(columns.max());
  const [ends] = evaluate(call, 'tensor', dims, [{ expr, shape: [dims, 2] }]);
  const bounds = await toFloat64(call, ends);
  return new Float64Array(dims).map((_, col) => {
    const [min, max] = bounds.subarray(2 * col, 2 * col + 2);
    return min / max >= 0.5 && min / max <= 2 ? min : 0;
  });
}

/**
 * The observations of one call of k-means, on the path that its arguments pick. Centroids are flat
 * float64 arrays on the host. They and the rows are measured from `origin`: in float32 a centroid
 * near 10⁶ would otherwise be rounded to a sixteenth, and claim the wrong observations.
 */
export class Observations {
  readonly count: number;
  readonly dims: number;
  private origin: Float64Array;

  private constructor(
    readonly call: Call,
    private readonly name: string,
    private matrix: Input,
    private readonly isVector: boolean,
  ) {
    this.count = matrix.shape[0];
    this.dims = columnCount(matrix);
    this.origin = new Float64Array(this.dims);
  }

  /**
   * Runs asynchronous work on named observations, and a count of clusters or named first centroids,
   * which it gets on the host. The caller may dispose both as soon as this has been called.
   */
  static async during<Result>(
    call: Call,
    [name, points]: readonly [string, Input],
    [startName, start]: readonly [string, number | Input],
    work: (observations: Observations, start: number | Float64Array) => Promise<Result>,
  ): Promise<Result> {
    const guess = typeof start === 'number' ? undefined : start;
    const path = pathOf([points, guess]);
    const hold = (input: Input): Input => {
      const matrix = tidyFor([points, guess], () => asMatrix(input));
      return isTensor(matrix) ? tf.keep(matrix) : matrix;
    };
    const observations = new Observations(call, name, hold(points), points.shape.length === 1);
    const heldGuess = guess && hold(guess);
    try {
      // Tensors made before the first wait would belong to a `tf.tidy` around the call.
      await Promise.resolve();
      if (path === 'tensor') {
        observations.matrix = onPath(path, observations.matrix);
        await observations.removeOffsets();
      }
      const first = heldGuess ? await observations.readGuess(startName, heldGuess) : start;
      return await work(observations, first as number | Float64Array);
    } finally {
      tf.dispose([observations.matrix, heldGuess].filter(isTensor));
    }
  }

  /** All the rows, on the device for tensors. */
  get rows(): Input {
    return this.matrix;
  }

  /** Centroids as a matrix for a kernel. */
  toMatrix(centroids: Float64Array): HostArray {
    return { data: centroids, shape: [centroids.length / this.dims, this.dims] };
  }

  /** Brings a few rows to the host. */
  readRows(indices: readonly number[]): Promise<Float64Array> {
    return toFloat64(this.call, gatherRows(this.call, this.matrix, indices));
  }

  /** Centroids as users get them. */
  publish(centroids: Float64Array): NDArray {
    const data = centroids.map((value, at) => value + this.origin[at % this.dims]);
    return new NDArray(data, this.isVector ? [data.length] : this.toMatrix(data).shape);
  }

  /** Throws the reason why a distance was not finite. Looking only now keeps the check free. */
  async rejectNonFinite(): Promise<never> {
    await checkFinite(this.call, this.name, this.matrix);
    throw this.call.error(`the squared distances within ${this.name} overflow; scale it down`);
  }

  private async readGuess(name: string, guess: Input): Promise<Float64Array> {
    const data = await toFloat64(this.call, guess);
    await checkFinite(this.call, name, this.toMatrix(data));
    return data.map((value, at) => value - this.origin[at % this.dims]);
  }

  private async mayHaveOffsets(): Promise<boolean> {
    const { call, count, dims, matrix } = this;
    if (count * dims <= MAX_UNPROBED) {
      return true;
    }
    const spaced = Array.from({ length: PROBE_ROWS }, (_, i) =>
      Math.floor((i * count) / PROBE_ROWS),
    );
    const probe = gatherRows(call, matrix, spaced) as tf.Tensor;
    const likely = await exactOffsets(call, probe).finally(() => probe.dispose());
    return likely.some(Boolean);
  }

  private async removeOffsets(): Promise<void> {
    const { call, count, matrix } = this;
    if (await this.mayHaveOffsets()) {
      this.origin = await exactOffsets(call, matrix);
    }
    if (this.origin.some(Boolean)) {
      const expr = lastAxisRows(matrix).sub(sharedRow(this.origin));
      [this.matrix] = evaluate(call, 'tensor', count, [{ expr, shape: matrix.shape }]);
      (matrix as tf.Tensor).dispose();
    }
  }
}
