import type { RealFunction } from '#core/roots.js';
import type { CentredMoments, DistributionMoments } from './definition.js';
import { Measure } from './measure.js';

/**
 * The moments of `origin + unit · Y`, integrated over `Y`. They keep their digits for a distribution
 * that is narrow beside its distance from 0.
 */
export class Centred implements CentredMoments {
  private offset?: number;
  private spread?: number;

  /** `average` gives the mean of a function of `Y`. */
  constructor(
    private readonly origin: number,
    private readonly average: (f: RealFunction) => number,
    readonly entropy: () => number,
    private readonly unit = 1,
  ) {}

  summary(name: keyof DistributionMoments): number {
    if (name === 'mean') {
      return this.movedMean(0, 1);
    }
    const mean = this.meanOffset();
    const std = (this.spread ??= Math.sqrt(this.average((y) => (y - mean) ** 2)));
    if (name === 'variance') {
      return (this.unit * std) ** 2;
    }
    if (!(std > 0 && std < Infinity)) {
      return NaN;
    }
    const standardized = (order: number): number =>
      this.average((y) => ((y - mean) / std) ** order);
    return name === 'skewness' ? standardized(3) : standardized(4) - 3;
  }

  all(): DistributionMoments {
    return {
      mean: this.summary('mean'),
      variance: this.summary('variance'),
      skewness: this.summary('skewness'),
      kurtosis: this.summary('kurtosis'),
    };
  }

  movedMean(loc: number, scale: number): number {
    return loc + scale * this.origin + scale * this.unit * this.meanOffset();
  }

  movedMoment(order: number, loc: number, scale: number): number {
    const start = loc + scale * this.origin;
    return this.average((y) => (start + scale * this.unit * y) ** order);
  }

  private meanOffset(): number {
    return (this.offset ??= this.average((y) => y));
  }
}

/** A density of `Y` whose peak is near 0 and of a width near 1. It need not total 1. */
export interface Bell {
  readonly logDensity: RealFunction;
  readonly low?: number;
  readonly high?: number;
  /** Takes the place of `Y` in the moments, but not in the entropy. */
  readonly transform?: RealFunction;
}

export function centredBell(name: string, origin: number, unit: number, bell: Bell): Centred {
  const { logDensity, low = -Infinity, high = Infinity, transform = (y) => y } = bell;
  const measure = new Measure(name, logDensity, low, high);
  const knots = [-1, 0, 1];
  const mass = measure.integrate(low, high, knots);
  const average = (at: RealFunction): number =>
    measure.integrate(low, high, knots, { at }).value / mass.value;
  const entropy = (): number => Math.log(unit * mass.value) + mass.logScale - average(logDensity);
  return new Centred(origin, (f) => average((y) => f(transform(y))), entropy, unit);
}
