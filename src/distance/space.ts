import * as tf from '@tensorflow/tfjs-core';
import type { Metric } from '#kernels/contracts/pairwise.js';
import { pairwiseKernel } from '#kernels/ops/pairwise.js';
import type { Call } from '#core/call.js';
import type { Path } from '#core/evaluate.js';
import { isTensor, toInput, type HostArray, type Input } from '#core/input.js';
import { applyKernel, tidyFor } from '#core/kernel.js';
import { readAsync } from '#core/read.js';
import { sizeOf, type Shape } from '#core/shape.js';
import { measureEach, pairTotal, type Pairs } from './callback.js';
import { pairwiseGradient, type Derivative } from './gradient.js';
import { metricName, type MetricFunction, type MetricSettings } from './metrics.js';
import { prepare, type Prepared } from './prepare.js';

export { checkSameColumns, toObservations } from './arguments.js';
export type { Pairs };

const ARRAY_OPTIONS = ['w', 'V', 'VI'] as const;

/** The tensors among a call's sets and options. */
export function tensorsAmong(sets: readonly Input[], settings: MetricSettings): tf.Tensor[] {
  return [...sets, ...ARRAY_OPTIONS.map((key) => settings[key])].filter(isTensor);
}

/**
 * Observations under a metric, ready to be measured. `settings` come from `metricSchema()`, and
 * `sets` are one or two matrices with the same columns (or stacks of them, whose leading axes
 * broadcast). The defaults of `V` and `VI` come from all the sets together.
 *
 * ```ts
 * Space.within(call, settings, [XA, XB], (space) => {
 *   const [a, b] = space.rows;
 *   return space.distances(space.pairs(a, b), a, b);
 * });
 * ```
 *
 * Another kernel takes the job `{ ...space.pairs(a, b), metric }` and the inputs
 * `[a, b, ...space.weights]`, once `typeof metric !== 'function'`.
 */
export class Space {
  /** Where the user's results belong: `'tensor'` if a set, `w`, `V` or `VI` is one. */
  readonly path: Path;
  /** The kernel's code, or the user's function (which throws unless it returns a number). */
  readonly metric: Metric | MetricFunction;
  /**
   * Each set as the metric takes it: tensors on the tensor path, but host arrays for a function.
   * Any selection of these rows can be measured; other rows, such as their means, cannot.
   */
  readonly rows: readonly Input[];
  /** The kernel's inputs after the two matrices: the weights, or nothing. */
  readonly weights: readonly Input[];

  private constructor(
    private readonly call: Call,
    /** The sets as they were given, which stay alive for as long as the space. */
    readonly observations: readonly Input[],
    prepared: Prepared,
  ) {
    ({ path: this.path, metric: this.metric, rows: this.rows, weights: this.weights } = prepared);
  }

  /** Runs synchronous work, and disposes every tensor that it or the space makes but does not return. */
  static within<Result>(
    call: Call,
    settings: MetricSettings,
    sets: readonly Input[],
    work: (space: Space) => Result,
  ): Result {
    return tidyFor(tensorsAmong(sets, settings), () =>
      work(new Space(call, sets, prepare(call, settings, sets))),
    );
  }

  /**
   * Runs asynchronous work, and then disposes the space's own tensors. As with `holding`, the caller
   * may dispose the sets and the options as soon as this has been called.
   */
  static async during<Result>(
    call: Call,
    settings: MetricSettings,
    sets: readonly Input[],
    work: (space: Space) => Promise<Result>,
  ): Promise<Result> {
    const { space, close } = await Space.open(call, settings, sets);
    try {
      return await work(space);
    } finally {
      close();
    }
  }

  /** As `during`, for work that is no single function. The caller must call `close`. */
  static async open(
    call: Call,
    settings: MetricSettings,
    sets: readonly Input[],
  ): Promise<{ space: Space; close: () => void }> {
    const owned: tf.Tensor[] = [];
    const close = (): void => owned.forEach((tensor) => tensor.dispose());
    function hold(input: Input): Input {
      if (!isTensor(input)) {
        return input;
      }
      const copy = tf.keep(tf.clone(input));
      owned.push(copy);
      return copy;
    }
    try {
      const heldSets = sets.map(hold);
      const held = { ...settings };
      for (const key of ARRAY_OPTIONS.filter((name) => isTensor(settings[name]))) {
        held[key] = hold(toInput(call, key, settings[key]));
      }
      // Tensors made before the first wait would belong to a `tf.tidy` around the call.
      await Promise.resolve();
      if (typeof held.metric === 'function' || metricName(held.metric) === 'mahalanobis') {
        // These read at once, which WebGPU can always do for a tensor that has been read before.
        await Promise.all(owned.map((tensor) => readAsync(call, tensor)));
      }
      const prepared = tidyFor(owned, () => prepare(call, held, heldSets));
      owned.push(...[...prepared.rows, ...prepared.weights].filter(isTensor));
      return { space: new Space(call, heldSets, prepared), close };
    } catch (error) {
      close();
      throw error;
    }
  }

  /**
   * All pairs of a row of `a` and one of `b`, or without `b`, the condensed pairs of two rows of `a`.
   * Narrow `rowStart` and `rowEnd` for a part of them.
   */
  pairs(a: Input, b?: Input): Pairs {
    const [aRows, dims] = a.shape.slice(-2);
    const [bRows] = (b ?? a).shape.slice(-2);
    const batch = sizeOf(a.shape.slice(0, -2));
    return { batch, aRows, bRows, dims, rowStart: 0, rowEnd: aRows, condensed: !b };
  }

  /**
   * The distances of `pairs` under any metric, flat unless a shape is given: a new tensor if the rows
   * are tensors, and otherwise a host array. With a derivative, `pairs` must cover all rows.
   */
  distances(
    pairs: Pairs,
    a: Input,
    b: Input = a,
    shape: Shape = [pairTotal(pairs)],
    derivative?: Derivative,
  ): Input {
    const { call, metric } = this;
    if (typeof metric === 'function') {
      const data = call.guard(() => measureEach(metric, pairs, a as HostArray, b as HostArray));
      return { data, shape };
    }
    const job = { ...pairs, metric };
    const gradient = derivative && pairwiseGradient(call, job, derivative);
    return applyKernel(call, pairwiseKernel, job, [a, b, ...this.weights], shape, gradient);
  }
}
