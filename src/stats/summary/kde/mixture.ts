import * as tf from '@tensorflow/tfjs-core';
import { sharedRow, where, type Expr } from '#kernels/formula/expr.js';
import { allocate } from '#kernels/storage.js';
import type { Call } from '#core/call.js';
import { evaluate, evaluateNow } from '#core/evaluate.js';
import { isTensor, type HostArray, type Input } from '#core/input.js';
import type { Random } from '#core/random.js';
import { toRows } from '#core/rearrange.js';
import { cholesky, invertLower } from '../../../linalg/cholesky.js';
import type { ScaledCovariance } from './scaled-covariance.js';

/** In several dimensions a device stores a value for each pair of a point and a centre. */
const MAX_PAIRS = 2 ** 24;
/** A variance that the other dimensions explain to within this share is rounding error. */
const SINGULAR = 2 ** -46;

/** A weighted sum of normal densities that share one covariance matrix. */
export class Mixture {
  /** The lower triangular `L` of `covariance = L Lᵀ`. */
  readonly factor: Float64Array;
  /** `L⁻¹`, which maps each density to the standard one. */
  private readonly whitening: Float64Array;
  private readonly dims: number;
  private readonly origin: Float64Array;
  private readonly whitened: Expr[];
  private readonly logScale: number;

  /** `centres` has a column for each density, and the weights add up to 1. */
  constructor(
    call: Call,
    private readonly centres: HostArray,
    private readonly weights: Float64Array,
    { entries: covariance, units }: ScaledCovariance,
  ) {
    const [dims, count] = centres.shape;
    const { factor, failedAt } = cholesky(covariance, dims);
    const diagonal = Array.from({ length: dims }, (_, k) => k * (dims + 1));
    if (
      failedAt !== undefined ||
      !diagonal.every((at) => factor[at] ** 2 > SINGULAR * covariance[at])
    ) {
      throw call.error(
        'the covariance is not positive definite: a dimension is constant, or follows from the others',
      );
    }
    this.dims = dims;
    this.factor = factor.map((entry, at) => entry * units[Math.floor(at / dims)]);
    this.whitening = invertLower(factor, dims).map((entry, at) => entry / units[at % dims]);
    this.logScale = diagonal.reduce(
      (total, at) => total - Math.log(this.factor[at]) - Math.log(2 * Math.PI) / 2,
      0,
    );
    // Rounded, so that float32 subtracts from the points exactly what is subtracted from the centres.
    this.origin = new Float64Array(dims).map((_, k) => {
      const mean = weights.reduce(
        (total, weight, i) => total + weight * centres.data[k * count + i],
        0,
      );
      const rounded = Math.fround(mean);
      return Number.isFinite(rounded) && rounded !== 0 ? rounded : mean;
    });
    const coordinates = this.whiten(centres).map((expr) => ({ expr, shape: [count] }));
    this.whitened = evaluate(call, 'host', count, coordinates).map((row) =>
      sharedRow((row as HostArray).data),
    );
  }

  /** The density, or its logarithm, at each column of `points`. Call it inside `tidyFor`. */
  at(call: Call, points: Input, scale: 'linear' | 'log'): Input {
    const [, count] = points.shape;
    const step = Math.max(1, Math.floor(MAX_PAIRS / this.weights.length));
    if (isTensor(points) && count > step) {
      const pieces = Array.from({ length: Math.ceil(count / step) }, (_, i) => {
        const piece = tf.slice(
          points,
          [0, i * step],
          [this.dims, Math.min(step, count - i * step)],
        );
        return this.at(call, piece, scale) as tf.Tensor;
      });
      return tf.concat(pieces);
    }
    const exponents = this.whiten(points)
      .map((coordinate, k) => coordinate.sub(this.whitened[k]).square())
      .reduce((total, square) => total.add(square))
      .mul(-0.5)
      .add(sharedRow(this.weights.map(Math.log)));
    // Far from every centre the terms underflow, unless they are taken relative to the greatest.
    const greatest = exponents.max();
    const shift = where(greatest.isFinite(), greatest, 0);
    const logarithm = exponents.sub(shift).exp().sum().log().add(shift).add(this.logScale);
    const expr = scale === 'log' ? logarithm : logarithm.exp();
    return evaluate(call, isTensor(points) ? 'tensor' : 'host', count, [
      { expr, shape: [count] },
    ])[0];
  }

  /** The inverse of the covariance, `L⁻ᵀ L⁻¹`. */
  precision(): Float64Array {
    const { dims, whitening } = this;
    return whitening.map((_, at) => {
      const [i, j] = [Math.floor(at / dims), at % dims];
      let total = 0;
      for (let k = 0; k < dims; k++) {
        total += whitening[k * dims + i] * whitening[k * dims + j];
      }
      return total;
    });
  }

  /** Random points, a column each. */
  draw(call: Call, count: number, random: Random): Float64Array {
    const { dims, factor, centres, weights } = this;
    const points = call.guard(() => allocate('float64', dims * count));
    const uniforms = sharedRow(new Float64Array(count).map(() => random.uniform()));
    const picks = sharedRow(weights)
      .cumsum()
      .countUpTo(uniforms)
      .atMost(weights.length - 1);
    const [chosen] = evaluateNow(call, 'host', 1, [picks]);
    const noise = new Float64Array(dims);
    chosen.forEach((centre, i) => {
      for (let k = 0; k < dims; k++) {
        noise[k] = random.normal();
        let offset = 0;
        for (let j = 0; j <= k; j++) {
          offset += factor[k * dims + j] * noise[j];
        }
        points[k * count + i] = centres.data[k * weights.length + centre] + offset;
      }
    });
    return points;
  }

  /** Each coordinate of `L⁻¹ (point - origin)`, with a row for each point. */
  private whiten(points: Input): Expr[] {
    const { dims, whitening } = this;
    const shifted = toRows(points, points.shape, [0]).sub(sharedRow(this.origin));
    return Array.from({ length: dims }, (_, k) =>
      shifted.mul(sharedRow(whitening.subarray(k * dims, (k + 1) * dims))).sum(),
    );
  }
}
