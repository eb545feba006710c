import * as tf from '@tensorflow/tfjs-core';
import { columns, lift, where, type Expr, type Term } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { isTensor, toInput, toOptionalInput, type Input } from '#core/input.js';
import { tidyFor } from '#core/kernel.js';
import { integer, number, optionalArray, readOptions } from '#core/options.js';
import { padShape, showShape } from '#core/shape.js';
import { resolveAxes } from '#core/slicing.js';
import type { Data, Exactly, None, OptionOr, Reduced, Together } from '#core/types.js';

export interface SampledOptions {
  /** Where the samples were taken: a vector along `axis`, or an array that broadcasts against `y`. */
  x?: Data;
  /** The spacing of the samples if there is no `x`; 1 by default. */
  dx?: number;
  /** The last by default. */
  axis?: number;
}

/** One integral for each slice. */
export type Integrated<Y, Options> = Reduced<
  Together<Y, OptionOr<Options, 'x', never>>,
  Options,
  -1
>;

/** A rule for two samples or more. Without `x`, they are a unit apart. */
type SampledRule = (y: Expr, x?: Expr) => Expr;

/** Checks that `x` has a position for each sample, and turns a vector to lie along the axis. */
function alignPositions(call: Call, y: Input, x: Input, axis: number): Input {
  const rank = Math.max(y.shape.length, x.shape.length, 1);
  const [along] = resolveAxes(call, axis, rank);
  const shape =
    x.shape.length === 1
      ? Array.from({ length: rank }, (_, i) => (i === along ? x.shape[0] : 1))
      : [...padShape(x.shape, rank)];
  if (shape[along] !== padShape(y.shape, rank)[along]) {
    throw call.error(
      `x ${showShape(x.shape)} must be as long as y ${showShape(y.shape)} along axis ${axis}`,
    );
  }
  return isTensor(x) ? tf.reshape(x, shape) : { data: x.data, shape };
}

function integrateSamples<Result>(
  name: string,
  samples: unknown,
  options: unknown,
  rule: SampledRule,
): Result {
  const call = new Call(name);
  const { dx, axis, ...given } = readOptions(call, options, {
    x: optionalArray(),
    dx: number().or(1),
    axis: integer().or(-1),
  });
  const y = toInput(call, 'y', samples);
  const x = toOptionalInput(call, 'x', given.x);
  return tidyFor([x], () => {
    const arrays = x ? { y, x: alignPositions(call, y, x, axis) } : { y };
    const batch = new Batch(call, [{ arrays }], { axis, nanPolicy: 'propagate' });
    const [{ values, length }] = batch.samples;
    const integral = length < 2 ? lift(0) : rule(values, ...batch.companions[0]).mul(x ? 1 : dx);
    return batch.compute({ result: batch.reduced(integral) }).result as Result;
  });
}

function trapezoidRule(y: Expr, x?: Expr): Expr {
  const at = columns(y.cols);
  // `take` clamps, which leaves each end with its one interval.
  const span = x ? x.take(at.add(1)).sub(x.take(at.sub(1))) : where(isEnd(y), 1, 2);
  return y.mul(span).sum().mul(0.5);
}

function isEnd({ cols }: Expr): Expr {
  const at = columns(cols);
  return at.eq(0).or(at.eq(cols - 1));
}

/** Three neighbouring samples and the steps between them. */
class Panel {
  readonly before: Expr;
  readonly after: Expr;
  private readonly samples: Expr[];

  constructor(y: Expr, x: Expr | undefined, first: Expr) {
    const three = (row: Expr): Expr[] =>
      [first, first.add(1), first.add(2)].map((at) => row.take(at));
    const [x0, x1, x2] = x ? three(x) : [0, 1, 2].map(lift);
    this.before = x1.sub(x0);
    this.after = x2.sub(x1);
    this.samples = three(y);
  }

  /** A weighted sum whose weights add up to `width`. Uneven steps make them large, so it is centred. */
  weigh(width: Expr, onFirst: Term, onLast: Term): Expr {
    const [y0, y1, y2] = this.samples;
    const base = where(y1.isFinite(), y1, 0);
    return y1.mul(width).add(y0.sub(base).mul(onFirst)).add(y2.sub(base).mul(onLast));
  }

  /** Whether two positions coincide, so that no parabola passes through the samples. */
  get degenerate(): Expr {
    return this.before.eq(0).or(this.after.eq(0)).or(this.before.eq(this.after.neg()));
  }
}

/** The area under the parabola across both intervals. */
function wholePanel(panel: Panel): Expr {
  const { before, after, degenerate } = panel;
  const width = before.add(after);
  const weight = (near: Expr, far: Expr): Expr =>
    where(degenerate, near.mul(0.5), width.div(6).mul(lift(2).sub(far.div(near))));
  return panel.weigh(width, weight(before, after), weight(after, before));
}

/** The area under the parabola across the second interval (Cartwright, 2017). */
function endOfPanel(panel: Panel): Expr {
  const { before, after, degenerate } = panel;
  const share = after.div(before.add(after));
  const onFirst = where(degenerate, 0, after.div(before).mul(after).mul(share).div(-6));
  const onLast = after.mul(lift(0.5).sub(where(degenerate, 0, share.div(6))));
  return panel.weigh(after, onFirst, onLast);
}

function simpsonRule(y: Expr, x?: Expr): Expr {
  if (y.cols === 2) {
    return trapezoidRule(y, x);
  }
  const firsts = columns(Math.floor((y.cols - 1) / 2)).mul(2);
  const pairs = wholePanel(new Panel(y, x, firsts)).sum();
  return y.cols % 2 === 1 ? pairs : pairs.add(endOfPanel(new Panel(y, x, lift(y.cols - 3))));
}

/**
 * The integral of sampled values by the trapezoidal rule, `Σ (x[i+1] - x[i]) (y[i] + y[i+1]) / 2`.
 *
 * @example
 * ```ts
 * integrate.trapezoid([1, 2, 3]); // 4
 * integrate.trapezoid([1, 2, 3], { x: [4, 6, 8] }); // 8
 * ```
 */
export function trapezoid<Y extends Data, const O extends SampledOptions = None>(
  y: Y,
  options?: Exactly<O, SampledOptions>,
): Integrated<Y, O> {
  return integrateSamples('trapezoid', y, options, trapezoidRule);
}

/**
 * The integral of sampled values by Simpson's rule: a parabola across each pair of intervals. An odd
 * interval at the end takes the parabola through the last three samples.
 *
 * @example
 * ```ts
 * integrate.simpson([0, 1, 4, 9]); // 9.000000
 * ```
 */
export function simpson<Y extends Data, const O extends SampledOptions = None>(
  y: Y,
  options?: Exactly<O, SampledOptions>,
): Integrated<Y, O> {
  return integrateSamples('simpson', y, options, simpsonRule);
}
