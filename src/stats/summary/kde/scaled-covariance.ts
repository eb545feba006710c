import type { NDArray } from '#core/ndarray.js';
import { unitNear } from '#core/scaling.js';
import { cov } from '../covariance.js';

/** A covariance matrix with a unit for each dimension, since a variance leaves the range before the data do. */
export class ScaledCovariance {
  constructor(
    /** Each entry over the units of its row and its column. */
    readonly entries: Float64Array,
    /** Powers of two. */
    readonly units: Float64Array,
  ) {}

  /** That of weighted observations, a column each, whose deviations are multiplied by `factor`. */
  static of(dataset: NDArray<2>, weights: NDArray<1>, factor: number): ScaledCovariance {
    const [dims, count] = dataset.shape;
    const data = dataset.data.map((value, at) => (weights.data[at % count] > 0 ? value : 0));
    const units = new Float64Array(dims).map((_, k) => {
      const row = data.subarray(k * count, (k + 1) * count);
      return unitNear(row.reduce((greatest, value) => Math.max(greatest, Math.abs(value)), 0));
    });
    const scaled = data.map((value, at) => value / units[Math.floor(at / count)]);
    const entries = cov({ data: scaled, shape: [dims, count] }, { aweights: weights }) as NDArray;
    return new ScaledCovariance(
      entries.data.map((entry) => entry * factor ** 2),
      units,
    );
  }

  static fromEntries(entries: Float64Array, dims: number): ScaledCovariance {
    const units = new Float64Array(dims).map((_, k) =>
      unitNear(Math.sqrt(entries[k * (dims + 1)])),
    );
    const ones = units.map(() => 1);
    return new ScaledCovariance(new ScaledCovariance(entries, ones).inUnits(units), units);
  }

  plus(other: ScaledCovariance): ScaledCovariance {
    // The unit of a dimension without variance says nothing.
    const units = this.units.map((unit, k) =>
      other.entries[k * (this.units.length + 1)] === 0 ? unit : Math.max(unit, other.units[k]),
    );
    const added = other.inUnits(units);
    return new ScaledCovariance(
      this.inUnits(units).map((entry, at) => entry + added[at]),
      units,
    );
  }

  /** The matrix itself, in which an entry may overflow or vanish. */
  plain(): Float64Array {
    return this.inUnits(this.units.map(() => 1));
  }

  private inUnits(units: Float64Array): Float64Array {
    const ratios = this.units.map((unit, k) => unit / units[k]);
    return this.entries.map(
      (entry, at) => entry * ratios[Math.floor(at / units.length)] * ratios[at % units.length],
    );
  }
}
