import { lift } from '#kernels/formula/expr.js';
import type { Call } from '#core/call.js';
import type { NDArray } from '#core/ndarray.js';
import { fuse, placedFormula } from '../frozen/evaluate.js';
import type { Model } from '../generic/model.js';
import type { Observations } from '../generic/observations.js';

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
  ) {
    // Counts have few distinct values, and the loop evaluates each only once.
    this.useKernel =
      !model.discrete && data.values.length >= KERNEL_FROM && model.formulas.logpdf !== undefined;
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
    const touches = (end: number, value: number): boolean =>
      Math.abs(loc + scale * end - value) <= 1e-14 * (Math.abs(loc) + Math.abs(value)) &&
      law.at('logpdf', end) === Infinity;
    return touches(law.low, data.min) || touches(law.high, data.max);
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
    let [sum, previous, log] = [0, NaN, 0];
    for (const value of data.values) {
      // The values are sorted, so counts cost one evaluation for each distinct value.
      log = value === previous ? log : logpdf((value - loc) / scale);
      previous = value;
      sum += log;
    }
    return sum - data.values.length * Math.log(scale);
  }
}
