import { Call } from '#core/call.js';
import { ConvergenceError } from '#core/errors.js';
import type { RealFunction } from '#core/roots.js';
import { integrateAdaptively } from '../../../integrate/adaptive.js';

const TOLERANCE = 1e-12;
/** Rounding in the density can keep quadrature from its tolerance. Beyond this it has failed. */
const WORST_ERROR = 1e-6;
const HUGE_LOG = 1e13;

/** The number `value · exp(logScale)`, which may lie beyond the range of a float. */
export interface Scaled {
  readonly value: number;
  readonly logScale: number;
}

/** A weight times a density that has been divided by `exp(logScale)`, and its integral so far. */
export class Integrand {
  total = 0;
  /** The sum of the absolute values of the parts of `total`. */
  size = 0;

  constructor(
    private readonly logDensity: RealFunction,
    private readonly weight: RealFunction | undefined,
    readonly logScale: number,
  ) {}

  density(x: number): number {
    return Math.exp(this.logDensity(x) - this.logScale);
  }

  at(x: number, density = this.density(x)): number {
    return density === 0 || !this.weight ? density : density * this.weight(x);
  }

  /** Whether the logarithm of the integral is `logScale` to within rounding. */
  isOnlyScale(): boolean {
    return !this.weight && this.logScale < -HUGE_LOG;
  }

  add(part: number): void {
    this.total += part;
    this.size += Math.abs(part);
  }
}

/** Roughly how far from `x`, towards `end`, `logf` goes before it changes by a quarter. */
export function localWidth(logf: RealFunction, x: number, end: number): number {
  const room = Math.abs(end - x) / 2;
  const here = logf(x);
  const isFlat = (width: number): boolean =>
    Math.abs(logf(x + Math.sign(end - x) * width) - here) < 0.25;
  const finest = Math.max(Math.abs(x) * 1e-15, 1e-305);
  let width = Math.min(Math.abs(x) || 1, room);
  if (!Number.isFinite(here)) {
    return width;
  }
  while (width * 8 < room && isFlat(width * 8) && isFlat(width)) {
    width *= 8;
  }
  while (width > finest && !isFlat(width)) {
    width /= 8;
  }
  return width;
}

/** Where a function that rises at most once has fallen to nothing. A finite range takes fewer nodes. */
function reachOf(f: RealFunction): number {
  let peak = f(0);
  for (let u = 1; u < 12; u += 0.5) {
    const value = f(u);
    if (value <= 1e-17 * peak) {
      return u;
    }
    peak = Math.max(peak, value);
  }
  return Infinity;
}

export interface MeasureTraits {
  /** The width of the sharpest feature at a knot, if it may be too slight to detect. */
  readonly finest?: number;
  /** Whether the density only falls beyond the outermost knots. */
  readonly isUnimodal?: boolean;
}

/**
 * Integrates against a density of unknown scale. The range is cut at knots, and each piece is taken
 * outwards from its knot, in a variable that is linear over the local width and logarithmic beyond.
 * So narrow peaks, power tails and poles at the ends all become smooth, decaying integrands.
 */
export class Measure {
  constructor(
    protected readonly name: string,
    protected readonly logDensity: RealFunction,
    protected readonly low: number,
    protected readonly high: number,
    private readonly traits: MeasureTraits = {},
  ) {}

  logMass(from: number, to: number, knots: readonly number[]): number {
    const { value, logScale } = this.integrate(from, to, knots);
    return logScale + Math.log(value);
  }

  integrate(from: number, to: number, knots: readonly number[], weight?: RealFunction): Scaled {
    const [start, end] = [Math.max(from, this.low), Math.min(to, this.high)];
    if (!(start < end)) {
      return { value: 0, logScale: 0 };
    }
    const isCut = (x: number): boolean => x >= start && x <= end && x > this.low && x < this.high;
    const cuts = [...new Set([start, ...knots, end].filter(isCut))].sort((a, b) => a - b);
    if (cuts.length === 0) {
      cuts.push(pointBetween(start, end));
    }
    const integrand = this.scaledAt(cuts, weight);
    if (integrand.isOnlyScale()) {
      return { value: 1, logScale: integrand.logScale };
    }
    this.betweenCuts(integrand, cuts);
    this.toEnd(integrand, cuts[0], start);
    this.toEnd(integrand, cuts[cuts.length - 1], end);
    return { value: integrand.total, logScale: integrand.logScale };
  }

  /** An integrand whose density is about 1 at the highest of `points`. */
  protected scaledAt(points: readonly number[], weight?: RealFunction): Integrand {
    const heights = points.map((x) => this.logDensity(x)).filter(Number.isFinite);
    return new Integrand(this.logDensity, weight, heights.length > 0 ? Math.max(...heights) : 0);
  }

  private betweenCuts(integrand: Integrand, cuts: readonly number[]): void {
    for (let i = 1; i < cuts.length; i++) {
      const middle = cuts[i - 1] / 2 + cuts[i] / 2;
      this.fromCut(integrand, cuts[i - 1], middle);
      this.fromCut(integrand, cuts[i], middle);
    }
  }

  private toEnd(integrand: Integrand, cut: number, end: number): void {
    if (!Number.isFinite(end)) {
      this.fromCut(integrand, cut, end);
    } else if (cut !== end) {
      const half = (end - cut) / 2;
      this.fromCut(integrand, cut, cut + half);
      this.quadrature(integrand, Infinity, (u) => {
        const rest = half * Math.exp(-u);
        const isAtEnd = end - rest === end || Math.abs(rest) < 1e-307;
        return isAtEnd ? 0 : integrand.at(end - rest) * Math.abs(rest);
      });
    }
  }

  private fromCut(integrand: Integrand, cut: number, end: number): void {
    if (cut !== end) {
      const width = Math.min(localWidth(this.logDensity, cut, end), this.traits.finest ?? Infinity);
      this.outwards(integrand, (x) => integrand.at(x), cut, end, width);
    }
  }

  protected outwards(
    integrand: Integrand,
    f: RealFunction,
    from: number,
    to: number,
    width: number,
  ): void {
    const step = Math.sign(to - from) * width;
    let hasVanished = Infinity;
    function mapped(u: number): number {
      const distance = step * Math.expm1(u);
      if (!Number.isFinite(from + distance)) {
        return 0;
      }
      const value = f(from + distance) * Math.abs(distance + step);
      if (value === 0) {
        hasVanished = Math.min(hasVanished, u);
      }
      // A formula may overflow to NaN far out, where its density has long been zero.
      return Number.isNaN(value) && u > Math.min(hasVanished, 10) ? 0 : value;
    }
    if (Number.isFinite(to)) {
      this.quadrature(integrand, Math.log1p((to - from) / step), mapped);
      return;
    }
    // Quadrature alone would take the point where the density underflows for the end of the tail.
    if (Math.abs(mapped(120)) > 0.99 * Math.abs(mapped(60))) {
      throw this.failure('an integral over its tail diverges');
    }
    this.quadrature(integrand, this.traits.isUnimodal ? reachOf(mapped) : Infinity, mapped);
  }

  private quadrature(integrand: Integrand, end: number, f: RealFunction): void {
    const noise = Math.abs(integrand.logScale) * 1e-14;
    const epsrel = Math.max(TOLERANCE, noise);
    let peak = 0;
    function watched(u: number): number {
      const value = f(u);
      peak = Math.max(peak, Math.abs(value));
      return value;
    }
    const { value, error } = integrateAdaptively(watched, 0, end, {
      epsabs: epsrel * integrand.size,
      epsrel,
      limit: 100,
    });
    integrand.add(value);
    if (!(error <= Math.max(WORST_ERROR, 100 * noise) * Math.max(integrand.size, peak))) {
      throw this.failure('an integral over its density does not converge');
    }
  }

  private failure(message: string): Error {
    return new Call(this.name).error(message, ConvergenceError);
  }
}

/** A point strictly between two that may be infinite. */
export function pointBetween(low: number, high: number): number {
  if (Number.isFinite(low)) {
    return Number.isFinite(high) ? low / 2 + high / 2 : low + Math.max(1, Math.abs(low) * 1e-8);
  }
  return Number.isFinite(high) ? -pointBetween(-high, Infinity) : 0;
}
