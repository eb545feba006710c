// Finds, in main memory, the distances whose powers may have overflowed or vanished.
import { LEAST_SUM, leastTrusted, type CarefulFormula } from '../contracts/careful.js';
import type { Floats, Precision, Values } from '../storage.js';
import { computeInMemory, matrixOf } from './in-memory.js';

const FORMATS = {
  float32: { digits: 24, roomy: 2 ** 126 },
  float64: { digits: 53, roomy: 2 ** 1022 },
};
/** From this many distances on, a kernel looks through them faster than a loop does. */
const MANY = 2 ** 15;

export class Doubts {
  private readonly least: number;
  /** Coordinates that are zero or between these in size have differences whose powers are in range. */
  private readonly smallest: number;
  private readonly greatest: number;

  constructor(
    careful: CarefulFormula,
    private readonly dims: number,
    private readonly precision: Precision,
    weights: Values | undefined,
  ) {
    let [lightest, heaviest] = [1, 1];
    for (const weight of weights ?? []) {
      if (weight > 0) {
        lightest = Math.min(lightest, weight);
        heaviest = Math.max(heaviest, weight);
      }
    }
    const { digits, roomy } = FORMATS[precision];
    const root = (x: number): number => x ** (1 / careful.power);
    this.least = leastTrusted(careful, LEAST_SUM[precision], heaviest);
    this.smallest = (root(LEAST_SUM[precision] * heaviest) * 2 ** (digits + 1)) / lightest;
    this.greatest = root(roomy / dims) / (2 * heaviest);
  }

  about(distance: number): boolean {
    return !(distance >= this.least && distance < Infinity);
  }

  aboutAny(distances: Floats): boolean {
    if (distances.length < MANY) {
      return distances.some((distance) => this.about(distance));
    }
    const row = matrixOf(distances, distances.length);
    const count = row.ge(this.least).and(row.lt(Infinity)).not().sum();
    return computeInMemory(count, 1, this.precision)[0] > 0;
  }

  /** Whether each row has a coordinate that could put its distances out of range. */
  riskyRows(matrix: Values, risk: 'either' | 'overflow' = 'either'): Uint8Array {
    const { dims, greatest } = this;
    const smallest = risk === 'overflow' ? 0 : this.smallest;
    const risky = new Uint8Array(matrix.length / dims);
    for (let at = 0; at < matrix.length; at++) {
      const size = Math.abs(matrix[at]);
      if (size > greatest || (size < smallest && size > 0)) {
        risky[Math.floor(at / dims)] = 1;
      }
    }
    return risky;
  }
}
