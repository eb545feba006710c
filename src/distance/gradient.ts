import * as tf from '@tensorflow/tfjs-core';
import { toGradientTerm, type PairGradientJob } from '#kernels/contracts/pair-gradient.js';
import type { PairwiseJob } from '#kernels/contracts/pairwise.js';
import { where, type Expr } from '#kernels/formula/expr.js';
import { pairGradientKernel } from '#kernels/ops/pair-gradient.js';
import { pairwiseKernel } from '#kernels/ops/pairwise.js';
import type { Gradient } from '#kernels/ops/register.js';
import { Call } from '#core/call.js';
import { TensorStatsError } from '#core/errors.js';
import { evaluate } from '#core/evaluate.js';
import { applyKernel } from '#core/kernel.js';
import { lastAxisRows } from '#core/rearrange.js';
import { metricName, type MetricSettings } from './metrics.js';

/**
 * The derivative of a distance by a coordinate of `u` is `w slope(u, v)`, over the distance itself if
 * that is a root. By symmetry, the one by a coordinate of `v` has `slope(v, u)`.
 */
export interface Derivative {
  readonly slope: (u: Expr, v: Expr) => Expr;
  readonly isRoot?: boolean;
}

/** A difference of zero, or NaN, is its own sign. */
function sign(x: Expr): Expr {
  return where(x.gt(0), 1, where(x.lt(0), -1, x));
}

const DERIVATIVES: Partial<Record<string, Derivative>> = {
  cityblock: { slope: (u, v) => sign(u.sub(v)) },
  // Of the rows at unit length; `prepare` has a gradient of its own.
  cosine: { slope: (u, v) => u.sub(v) },
  euclidean: { slope: (u, v) => u.sub(v), isRoot: true },
  sqeuclidean: { slope: (u, v) => u.sub(v).mul(2) },
};

export function derivativeOf({ metric }: MetricSettings): Derivative | undefined {
  const name = metricName(metric);
  return name && DERIVATIVES[name];
}

/** Divides by the distances, which are measured again: the tape keeps only a kernel's inputs. */
function overDistances(
  call: Call,
  job: PairwiseJob,
  inputs: readonly tf.Tensor[],
  upstream: tf.Tensor,
): tf.Tensor {
  const { shape } = upstream;
  const distances = lastAxisRows(applyKernel(call, pairwiseKernel, job, inputs, shape));
  // The root has no derivative at zero, where zero is a subgradient.
  const expr = where(distances.eq(0), 0, lastAxisRows(upstream).div(distances));
  return evaluate(call, 'tensor', 1, [{ expr, shape }])[0] as tf.Tensor;
}

/** The gradient of the pairwise kernel by its two matrices, for a job over all their rows. */
export function pairwiseGradient(
  forward: Call,
  job: PairwiseJob,
  derivative: Derivative,
): Gradient {
  const call = new Call(forward.name);
  const { batch, aRows, bRows, dims, condensed } = job;
  return ([upstream], inputs, position) =>
    tf.tidy(() => {
      if (position === 2) {
        throw call.error('this function has no gradient with respect to w', TensorStatsError);
      }
      const [own, other, weights] = [inputs[position], inputs[1 - position], inputs.at(2)];
      // In a condensed job both matrices are one tensor, and the first takes the whole gradient.
      if (dims === 0 || (condensed && position === 1)) {
        return tf.zeros(own.shape);
      }
      const oriented: Pick<PairGradientJob, 'ownRows' | 'otherRows' | 'layout'> =
        position === 0
          ? { ownRows: aRows, otherRows: bRows, layout: condensed ? 'condensed' : 'rows' }
          : { ownRows: bRows, otherRows: aRows, layout: 'columns' };
      const backward = { ...oriented, batch, dims, term: toGradientTerm(derivative.slope) };
      const factors = derivative.isRoot ? overDistances(call, job, inputs, upstream) : upstream;
      const sums = applyKernel(
        call,
        pairGradientKernel,
        backward,
        [own, other, factors],
        own.shape,
      ) as tf.Tensor;
      return weights ? tf.mul(sums, weights) : sums;
    });
}

/**
 * Puts a result on the tape as a function of `sources` that has no gradient. Otherwise `tf.grad` would
 * take for a constant whatever was computed from values that had been read back.
 */
export function refuseGradient(
  call: Call,
  sources: readonly tf.Tensor[],
  result: tf.Tensor,
): tf.Tensor {
  const gradFunc = (): never => {
    const metrics = Object.keys(DERIVATIVES).join(', ');
    throw call.error(
      `this function has no gradient for this metric, only for ${metrics}`,
      TensorStatsError,
    );
  };
  return tf.customGrad(() => ({ value: tf.clone(result), gradFunc }))(...sources);
}
