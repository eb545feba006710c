import type { RealFunction } from '#core/roots.js';
import type { Quadrature } from '../../../integrate/adaptive.js';

const HUGE_LOG = 1e13;
/** Below this log density, no weight and no length that are floats make a term that counts. */
const LOG_OF_NOTHING = -2200;
/** Below this log, `exp` loses digits to underflow. */
const LOG_OF_TINY = -700;
/** Rounding a point by less than this share of the local length does no harm. */
const HARMLESS = 1e-13;

/** The float next to `x` on the side of `direction`. */
function neighbour(x: number, direction: number): number {
  return x + Math.sign(direction) * Math.max(Math.abs(x) * 0.51 * Number.EPSILON, Number.MIN_VALUE);
}

/** A weight times a density that has been divided by `exp(logScale)`, and its integral so far. */
export class Integrand {
  total = 0;
  /** The sum of the absolute values of the parts of `total`. */
  size = 0;
  error = 0;

  constructor(
    private readonly logDensity: RealFunction,
    readonly logScale: number,
    private readonly weight?: RealFunction,
    readonly breaks?: readonly number[],
  ) {}

  hasWeight(): boolean {
    return this.weight !== undefined;
  }

  weightAt(x: number): number {
    return this.weight ? this.weight(x) : 1;
  }

  /** The log of the scaled density. */
  logAt(x: number): number {
    return this.logDensity(x) - this.logScale;
  }

  /** Whether the density is still to be had at `x`. A formula may overflow to NaN far out. */
  isAliveAt(x: number): boolean {
    return this.logAt(x) > LOG_OF_NOTHING;
  }

  /** The integrand times a length. Their product may be a float where neither of them is. */
  at(x: number, length = 1, log = this.logAt(x)): number {
    if (log <= LOG_OF_NOTHING) {
      return 0;
    }
    const weight = this.weightAt(x);
    return Math.abs(log) < -LOG_OF_TINY && log + Math.log(length) > LOG_OF_TINY
      ? Math.exp(log) * length * weight
      : Math.sign(weight) * Math.exp(log + Math.log(length) + Math.log(Math.abs(weight)));
  }

  /**
   * The same at `origin + offset`, taken exactly. Where floats are coarse beside `length`, it is
   * interpolated between the two around that point, since quadrature cannot converge on a staircase.
   */
  near(origin: number, offset: number, length: number): number {
    const x = origin + offset;
    const missed = offset - (x - origin);
    const here = this.at(x, length);
    if (Math.abs(missed) <= HARMLESS * length) {
      return here;
    }
    const next = neighbour(x, missed);
    const there = this.at(next, length);
    if (!Number.isFinite(here)) {
      return x === origin ? there : here;
    }
    return Number.isFinite(there) ? here + (there - here) * (missed / (next - x)) : here;
  }

  /** The relative error that rounding leaves in the density. */
  noise(): number {
    return Math.abs(this.logScale) * 1e-14;
  }

  /** Whether the logarithm of the integral is `logScale` to within rounding. */
  isOnlyScale(): boolean {
    return !this.weight && this.logScale < -HUGE_LOG;
  }

  addEstimate({ value, error, size }: Quadrature): void {
    this.add(value, error, size);
  }

  add(part: number, error = 0, size = Math.abs(part)): void {
    this.total += part;
    this.error += error;
    this.size += size;
  }
}
