// A path runs into a tail or a pole, in a variable `u` that is the logarithm of the distance. A power
// law is an exponential along it, which may still count where the floats run out.
import type { RealFunction } from '#core/roots.js';
import { Extrapolation } from '../../../integrate/extrapolation.js';
import { kronrod, type Estimate } from '../../../integrate/kronrod.js';
import type { Integrand } from './integrand.js';

/** Beside the largest value along a path, one that is this small ends it. */
const FADED = 1e-18;
/** A path that is cut off at a value this small has lost nothing that counts. */
const SLIGHT = 1e-11;
/** A density that vanishes sooner than this along a path, from a sizeable value, has simply ended. */
const OVERFLOW_FROM = 40;
const PANELS = 12;

export interface Path {
  /** The integrand with respect to `u`, which starts at 0. */
  readonly value: RealFunction;
  readonly point: RealFunction;
  /** The inverse of `point`. */
  readonly position: RealFunction;
  /** The last `u` whose point is a usable float. */
  readonly limit: number;
  /** The point that the path tends to. */
  readonly end: number;
}

export interface Reach {
  /** How far to integrate. */
  readonly reach: number;
  /** Whether nothing that counts lies beyond. */
  readonly isComplete: boolean;
  /** Where the values give out, if `reach` stops short of that for the sake of their digits. */
  readonly frontier?: number;
}

/** Walks along a path until its integrand has faded, or can no longer be computed. */
export function findReach(integrand: Integrand, path: Path): Reach {
  const { value, point, position, limit } = path;
  const valueIfAlive = (u: number): number =>
    integrand.isAliveAt(point(u)) ? Math.abs(value(u)) : NaN;
  const lastBreak = Math.max(0, ...(integrand.breaks ?? []).map(position).filter(Number.isFinite));
  let peak = 0;
  let alive: number | undefined;
  let dead: number | undefined;
  for (let next = 0; dead === undefined; next = next * 1.4 + 1) {
    const u = Math.min(next, limit);
    const size = valueIfAlive(u);
    if (size < Infinity) {
      // A weight may rise again, or be 0 for a while, so only the density can end the walk.
      const hasFaded = size < FADED * peak && u > lastBreak && !integrand.hasWeight();
      peak = Math.max(peak, size);
      if (hasFaded || u === limit) {
        const isComplete = size <= FADED * Math.max(peak, integrand.size);
        return { reach: u, isComplete };
      }
      alive = u;
    } else if (alive !== undefined) {
      dead = u;
    } else if (u === limit) {
      return { reach: limit, isComplete: true };
    }
  }

  let last = alive as number;
  while (dead - last > 1e-3) {
    const middle: number = (last + dead) / 2;
    const size = valueIfAlive(middle);
    [last, dead] = size < Infinity ? [middle, dead] : [last, middle];
    peak = size < Infinity ? Math.max(peak, size) : peak;
  }
  if (Math.abs(value(last)) <= SLIGHT * Math.max(peak, integrand.size)) {
    return { reach: last, isComplete: true };
  }
  const share = Math.exp(integrand.logAt(point(last))) * Math.abs(point(last) - point(last - 1));
  const hasEnded =
    value(dead) === 0 && last < OVERFLOW_FROM && share > SLIGHT * Math.abs(point(1) - point(0));
  // Values lose their digits well before they overflow or underflow.
  const retreat = Math.min(last / 2, Math.max(18, last / 10));
  return hasEnded
    ? { reach: dead, isComplete: true }
    : { reach: last - retreat, isComplete: false, frontier: last };
}

/** Whether `f` decays in the end, if it is an exponential times a power. */
function decays(f: RealFunction, near: number, far: number): boolean {
  const step = (far - near) / 8;
  const slope = (u: number): number => Math.log(f(u) / f(u - step)) / step;
  const [early, late] = [slope(near + step), slope(far)];
  const final = (late * (far - step / 2) - early * (near + step / 2)) / (far - near - step);
  return late < -1e-14 || final < -0.01 * late - 1e-14;
}

/**
 * The integral of `f` from `reach` on, extrapolated from the stretch of the given length before it.
 * The error is infinite if it diverges.
 */
export function remainderAfter(f: RealFunction, reach: number, length: number): Estimate {
  let best: Estimate = { value: NaN, error: Infinity };
  if (!decays(f, reach - length, reach)) {
    return best;
  }
  const unit = f(reach);
  const extrapolation = new Extrapolation();
  let sum = 0;
  extrapolation.add(sum);
  for (let left = PANELS; left > 0; left--) {
    const [from, to] = [left, left - 1].map((count) => reach - (count * length) / PANELS);
    sum += kronrod(f, from, to).value / unit;
    const estimate = extrapolation.add(sum);
    best = estimate.error < best.error ? estimate : best;
  }
  const value = best.value - sum;
  return {
    value: value * unit,
    error: value + best.error >= 0 ? best.error * Math.abs(unit) : Infinity,
  };
}
