import { lift } from '#kernels/formula/expr.js';
import type { Call } from '#core/call.js';
import type { NDArray } from '#core/ndarray.js';
import { fuse, placedFormula } from '../frozen/evaluate.js';
import type { Model } from '../generic/model.js';
import type { Observations, WeightedPoints } from '../generic/observations.js';
import { digest } from './digest.js';

/** Values for some of the parameters, in the model's order. */
export type Known = readonly (number | undefined)[];

/** From this many values on, a SIMD kernel repays the cost of starting it. */
const KERNEL_FROM = 4000;

/** How likely some data is, as a function of a distribution's parameters. */
export class Likelihood {
  private readonly useKernel: boolean;

  constructor(
    readonly call: Call,
    readonly model: Model,
    readonly data: Observations,
    readonly sample: WeightedPoints = { points: data.values },
  ) {
    // Counts have few distinct values, and the loop evaluates each only once.
    this.useKernel =
      !sample.weights &&
      !model.discrete &&
      data.values.length >= KERNEL_FROM &&
      model.formulas.logpdf !== undefined;
  }

  /** An approximation that costs about `(4 / coarseness) log n` values of the density. */
  coarsened(coarseness: number): Likelihood {
    return new Likelihood(this.call, this.model, this.data, digest(this.data.values, coarseness));
  }

  /** Whether the least and the greatest observation each have a finite log density. */
  reaches(parameters: readonly number[]): boolean[] {
    const { model, data } = this;
    const logpdf = model.law(parameters.slice(0, model.shapeCount)).curve('logpdf');
    const [loc, scale = 1] = parameters.slice(model.shapeCount);
    return [data.min, data.max].map((x) => Number.isFinite(logpdf((x - loc) / scale)));
  }

  /** Whether the parameters are valid, and leave no observation outside the support. */
  admits(parameters: readonly number[]): boolean {
    const { model, data } = this;
    if (model.parameters.firstInvalid(parameters) >= 0) {
      return false;
    }
    const [low, high] = model.support(parameters.slice(0, model.shapeCount));
    const [loc, scale = 1] = parameters.slice(model.shapeCount);
    const covers = (data.min - loc) / scale >= low && (data.max - loc) / scale <= high;
    return covers && (!model.discrete || this.meanLog(parameters) > -Infinity);
  }

  /** Whether the least or greatest observation all but touches an end at which the density is infinite. */
  isAtPole(parameters: readonly number[]): boolean {
    const { model, data } = this;
    const law = model.law(parameters.slice(0, model.shapeCount));
    const [loc, scale = 1] = parameters.slice(model.shapeCount);
    function touches(end: number, value: number, inwards: number): boolean {
      const size = Math.abs(loc) + Math.abs(scale * end) + (Math.abs(value) || data.spread());
      if (!Number.isFinite(end) || Math.abs(loc + scale * end - value) > 1e-14 * size) {
        return false;
      }
      // The end itself may have been rounded off the pole. A power gains as much over each step.
      const step = inwards * 1e-14 * (Math.abs(end) || 1);
      const [near, middle, far] = [1, 100, 1e4].map((k) => law.at('logpdf', end + k * step));
      return near - middle > Math.max(1e-3, (middle - far) / 4);
    }
    return touches(law.low, data.min, 1) || touches(law.high, data.max, -1);
  }

  /** Minus the mean log density. An observation on a pole counts as impossible. */
  cost(parameters: readonly number[]): number {
    const isValid = this.model.parameters.firstInvalid(parameters) < 0;
    const mean = isValid ? this.meanLog(parameters) : NaN;
    return Number.isFinite(mean) ? -mean : Infinity;
  }

  private meanLog(parameters: readonly number[]): number {
    const { values } = this.data;
    const fused = this.useKernel ? this.byKernel(parameters) : undefined;
    return (fused ?? this.byLoop(parameters)) / values.length;
  }

  private byKernel(parameters: readonly number[]): number | undefined {
    const logs = fuse(this.call, { data: this.data.values }, (x) =>
      placedFormula(this.model, 'logpdf', x, parameters.map(lift)),
    ) as NDArray | undefined;
    return logs?.data.reduce((sum, log) => sum + log, 0);
  }

  private byLoop(parameters: readonly number[]): number {
    const { model, data } = this;
    const logpdf = model.law(parameters.slice(0, model.shapeCount)).curve('logpdf');
    const [loc, scale = 1] = parameters.slice(model.shapeCount);
    const { points, weights } = this.sample;
    let [sum, previous, log] = [0, NaN, 0];
    for (let i = 0; i < points.length && Number.isFinite(sum); i++) {
      // The values are sorted, so counts cost one evaluation for each distinct value.
      log = points[i] === previous ? log : logpdf((points[i] - loc) / scale);
      previous = points[i];
      sum += weights ? weights[i] * log : log;
    }
    return sum - data.values.length * Math.log(scale);
  }
}
