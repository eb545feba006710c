import type { RealFunction } from '#core/roots.js';
import { logDensityOfTail } from './derivative.js';
import { Law, type Tail } from './law.js';
import { Measure } from './measure.js';
import { QuantileTable } from './quantile-table.js';
import { solveIncreasing } from './search.js';

/** Stands for the logarithm of a tail that has underflowed, so that the solver sees finite values. */
const LOG_OF_ZERO = -800;

export class ContinuousLaw extends Law {
  static readonly discrete = false;

  protected measure(): Measure {
    return new Measure(this.model.name, this.curve('logpdf'), this.low, this.high, {
      tolerance: this.hasDensity() ? undefined : 1e-10,
      massToEnd: (x, end) => {
        const tail = end === this.low ? 'cdf' : end === this.high ? 'sf' : undefined;
        return tail && this.hasTail(tail) ? this.at(tail, x) : undefined;
      },
    });
  }

  protected logDensityFromTails(x: number): number {
    const smaller = this.at('cdf', x) < 0.5 ? 'cdf' : 'sf';
    const hasLog = this.has('logcdf') || this.has('logsf');
    const rounding = this.has(smaller) || hasLog ? 0 : Number.EPSILON / 2;
    return logDensityOfTail(this.curve(`log${smaller}`), x, this.low, this.high, rounding);
  }

  protected solve(tail: Tail, p: number): number {
    // The smaller tail has the digits, and its logarithm is nearly straight far out.
    const useLower = (tail === 'cdf') === p <= 0.5;
    const target = Math.log(Math.min(p, 1 - p));
    const excess = (x: number): number =>
      Math.max(Math.log(this.at(useLower ? 'cdf' : 'sf', x)), LOG_OF_ZERO) - target;
    const increasing = useLower ? excess : (x: number) => -excess(x);
    return solveIncreasing(increasing, this.low, this.high, this.centre());
  }

  protected repeatedPpf(): RealFunction {
    const table = new QuantileTable(this);
    return (p) => table.ppf(p);
  }
}
