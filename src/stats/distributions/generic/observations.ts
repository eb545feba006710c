import type { RealFunction } from '#core/roots.js';

/** Points in ascending order, each of which stands for one observation or for `weights[i]` of them. */
export interface WeightedPoints {
  readonly points: Float64Array;
  readonly weights?: Float64Array;
}

/** The finite values that a distribution is fitted to, in ascending order. There is at least one. */
export class Observations {
  readonly values: Float64Array;
  readonly min: number;
  readonly max: number;

  constructor(data: Float64Array) {
    this.values = data.slice().sort();
    this.min = this.values[0];
    this.max = this.values[data.length - 1];
  }

  /** The mean of the values, or of a function of them. */
  mean(f: RealFunction = (x) => x): number {
    // Summed about the middle term, so that a large offset costs no digits.
    const pivot = f(this.values[this.values.length >> 1]);
    let sum = 0;
    for (const value of this.values) {
      sum += f(value) - pivot;
    }
    return pivot + sum / this.values.length;
  }

  rootMeanSquare(f: RealFunction): number {
    return Math.sqrt(this.mean((x) => f(x) ** 2));
  }

  /** A positive measure of width that outliers do not affect. */
  spread(): number {
    return this.quantile(0.75) - this.quantile(0.25) || this.max - this.min || 1;
  }

  quantile(q: number): number {
    const position = q * (this.values.length - 1);
    const below = this.values[Math.floor(position)];
    return below + (position % 1) * (this.values[Math.ceil(position)] - below);
  }
}
