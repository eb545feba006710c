import { Call } from '#core/call.js';
import { ConvergenceError } from '#core/errors.js';
import type { RealFunction } from '#core/roots.js';
import { integrateAdaptively, type Quadrature } from '../../../integrate/adaptive.js';
import type { Estimate } from '../../../integrate/kronrod.js';
import { tolerant } from '../../../integrate/survey.js';
import { Integrand } from './integrand.js';
import { findReach, remainderAfter, type Path } from './path.js';
import { growsTowards, marginOf, SMALLEST } from './poles.js';

const TOLERANCE = 1e-12;
/** Rounding in the density can keep quadrature from its tolerance. Beyond this it has failed. */
const WORST_ERROR = 1e-6;
const LARGEST = 1e300;
/** The length of path from which the rest of such a pole is extrapolated. */
const POLE_APPROACH = 12;

/** The number `value · exp(logScale)`, which may lie beyond the range of a float. */
export interface Scaled {
  readonly value: number;
  readonly logScale: number;
}

/** A function to integrate against a density. */
export interface Weight {
  /** Its value at `x`. */
  readonly at: RealFunction;
  /** Where it jumps, and cuts around its narrow peaks. Without them it is known to be smooth. */
  readonly breaks?: readonly number[];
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
  /** The relative error to aim for, if the density is too rough for the usual one. */
  readonly tolerance?: number;
  /** The probability between `x` and an end of the support, if that is known without integrating. */
  readonly massToEnd?: (x: number, end: number) => number | undefined;
}

/**
 * Integrates against a density of unknown scale. The range is cut at knots, and each piece is taken
 * outwards from its knot, in a variable that is linear over the local width and logarithmic beyond.
 * So narrow peaks, power tails and poles all become smooth, decaying integrands. What remains of a
 * tail or a pole when the floats run out is extrapolated.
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

  integrate(from: number, to: number, knots: readonly number[], weight?: Weight): Scaled {
    const [start, end] = [Math.max(from, this.low), Math.min(to, this.high)];
    if (!(start < end)) {
      return { value: 0, logScale: 0 };
    }
    const inRange = knots.filter((x) => x > start && x < end);
    const poles = this.polesAmong(start, inRange, end, weight);
    const isClear = (x: number): boolean =>
      [...poles].every(([pole, margin]) => x === pole || Math.abs(x - pole) > 100 * margin);
    const cuts = [...new Set([start, ...inRange.filter(isClear), end])].sort((a, b) => a - b);

    // Paths lead from the other cuts into these, so there must be one between any two of them.
    const isSink = (x: number): boolean => x <= this.low || x >= this.high || poles.has(x);
    for (let i = cuts.length - 1; i > 0; i--) {
      if (isSink(cuts[i - 1]) && isSink(cuts[i])) {
        cuts.splice(i, 0, pointBetween(cuts[i - 1], cuts[i]));
      }
    }
    const integrand = this.scaledAt(
      cuts.filter((x) => !isSink(x)),
      weight,
      [...poles.keys()],
    );
    if (integrand.isOnlyScale()) {
      return { value: 1, logScale: integrand.logScale };
    }
    const toSinks: [number, number][] = [];
    for (let i = 1; i < cuts.length; i++) {
      const [left, right] = [cuts[i - 1], cuts[i]];
      if (isSink(left) || isSink(right)) {
        toSinks.push(isSink(left) ? [right, left] : [left, right]);
      } else {
        this.fromCut(integrand, left, right / 2 - left / 2);
        this.fromCut(integrand, right, left / 2 - right / 2);
      }
    }
    // These come last, so that what is negligible in them can be judged against the rest.
    for (const [cut, sink] of toSinks) {
      this.toSink(integrand, cut, sink, poles.get(sink));
    }
    return this.finish(integrand);
  }

  protected finish(integrand: Integrand): Scaled {
    const { total, error, size, logScale } = integrand;
    if (!(error <= Math.max(WORST_ERROR, 100 * integrand.noise()) * size && error < Infinity)) {
      throw this.failure('an integral over its density does not converge');
    }
    return { value: total, logScale };
  }

  /** An integrand whose density is about 1 at the highest of `points`. Near a pole, mass counts instead. */
  protected scaledAt(
    points: readonly number[],
    weight?: Weight,
    poles: readonly number[] = [],
  ): Integrand {
    const room = (x: number): number => Math.min(1, ...poles.map((pole) => Math.abs(x - pole)));
    const heights = points
      .map((x) => this.logDensity(x) + Math.log(room(x)))
      .filter(Number.isFinite);
    const logScale = heights.length > 0 ? Math.max(...heights) : 0;
    return new Integrand(this.logDensity, logScale, weight?.at, weight?.breaks);
  }

  /** The limits and knots at which the integrand is unbounded, each with how near a path goes to it. */
  private polesAmong(
    start: number,
    knots: readonly number[],
    end: number,
    weight?: Weight,
  ): Map<number, number> {
    const { logDensity } = this;
    const poles = new Map<number, number>();
    const logWeight = weight?.breaks && tolerant((x) => Math.log(Math.abs(weight.at(x))));
    for (const x of this.traits.isUnimodal ? [] : [start, ...knots, end].filter(Number.isFinite)) {
      const inwards = x === end ? -1 : 1;
      const isEnd = x === this.low || x === this.high;
      const isLimit = x === start || x === end;
      if (
        (isEnd ? growsTowards(logDensity, x, inwards) : logDensity(x) === Infinity) ||
        (isLimit && logWeight && growsTowards(logWeight, x, inwards))
      ) {
        poles.set(x, marginOf(logDensity, x, inwards));
      }
    }
    return poles;
  }

  private fromCut(integrand: Integrand, cut: number, length: number): void {
    const local = localWidth(this.logDensity, cut, cut + length);
    const width = Math.min(local || Math.abs(length), this.traits.finest ?? Infinity);
    this.outwards(
      integrand,
      (offset, size) => integrand.near(cut, offset, size),
      cut,
      length,
      width,
    );
  }

  private toSink(integrand: Integrand, cut: number, sink: number, margin = SMALLEST): void {
    if (!Number.isFinite(sink)) {
      this.fromCut(integrand, cut, sink);
      return;
    }
    const isShort = Math.abs(cut - sink) < 2 * margin;
    const start = isShort ? cut - sink : cut / 2 - sink / 2;
    if (!isShort) {
      this.fromCut(integrand, cut, -start);
    }
    const logStart = Math.log(Math.abs(start));
    const offset = (u: number): number => Math.sign(start) * Math.exp(logStart - u);
    const path: Path = {
      value: (u) => integrand.near(sink, offset(u), Math.abs(offset(u))),
      point: (u) => sink + offset(u),
      position: (x) => logStart - Math.log((x - sink) * Math.sign(start)),
      limit: logStart - Math.log(margin),
      end: sink,
    };
    this.follow(integrand, path, sink === 0);
  }

  /** Integrates `f(offset, size)`, the integrand at `from + offset` times `size`, over a signed length. */
  protected outwards(
    integrand: Integrand,
    f: (offset: number, size: number) => number,
    from: number,
    length: number,
    width: number,
  ): void {
    const step = Math.sign(length) * width;
    const offset = (u: number): number =>
      u < 700 ? step * Math.expm1(u) : step * Math.exp(u / 2) * Math.exp(u / 2);
    function value(u: number): number {
      const distance = offset(u);
      return Number.isFinite(from + distance) ? f(distance, Math.abs(distance) + width) : 0;
    }
    function positionAt(distance: number): number {
      const ratio = distance / step;
      return ratio < Infinity ? Math.log1p(ratio) : Math.log(Math.abs(distance)) - Math.log(width);
    }
    const path: Path = {
      value,
      point: (u) => from + offset(u),
      position: (x) => positionAt(x - from),
      limit: positionAt(Number.isFinite(length) ? length : Math.sign(length) * LARGEST),
      end: from + length,
    };
    const tailReach = (): number => (this.traits.isUnimodal ? reachOf(value) : Infinity);
    const reach = Number.isFinite(length) ? path.limit : tailReach();
    if (reach < Infinity) {
      integrand.addEstimate(this.quadrature(integrand, path, reach));
    } else {
      this.follow(integrand, path);
    }
  }

  /** Integrates along a path to its end. What is out of reach is inferred from the stretch before it. */
  private follow(integrand: Integrand, path: Path, isFinelySpaced = true): void {
    const { reach, isComplete, frontier } = findReach(integrand, path);
    if (reach > 0) {
      integrand.addEstimate(this.quadrature(integrand, path, reach));
    }
    if (isComplete) {
      return;
    }
    const usable = isFinelySpaced ? reach * 0.6 : 0;
    const length = frontier === undefined ? Math.max(usable, POLE_APPROACH) : reach * 0.6;
    const estimates = [
      remainderAfter(path.value, reach, length),
      this.byMassLeft(integrand, path, reach, length),
    ];
    if (frontier !== undefined) {
      const { value, error } = this.quadrature(integrand, path, frontier, reach);
      estimates.push({ value, error: error + Math.abs(path.value(frontier)) });
    }
    const rest = estimates.reduce((best, estimate) =>
      estimate.error < best.error ? estimate : best,
    );
    const last = path.value(reach);
    if (rest.error < WORST_ERROR * (integrand.size + Math.abs(rest.value))) {
      // A path may start beyond its own limit, within the margin of a pole.
      const share = reach < 0 && rest.value !== 0 ? Math.exp((reach * last) / rest.value) : 1;
      integrand.add(rest.value * share, rest.error * share);
    } else if (!(Math.abs(last) < TOLERANCE * integrand.size)) {
      throw this.failure('an integral over its density diverges, or converges too slowly');
    }
  }

  /** The rest of a path on which the weight has settled, from the probability that is left. */
  private byMassLeft(integrand: Integrand, path: Path, reach: number, length: number): Estimate {
    const mass = this.traits.massToEnd?.(path.point(reach), path.end) ?? 0;
    const scaled = Math.exp(Math.log(mass) - integrand.logScale);
    const [earlier, weight] = [reach - length / 2, reach].map((u) =>
      integrand.weightAt(path.point(u)),
    );
    return {
      value: scaled * weight,
      error: scaled > 0 ? 100 * Math.abs(weight - earlier) * scaled : Infinity,
    };
  }

  private quadrature(integrand: Integrand, path: Path, end: number, start = 0): Quadrature {
    const epsrel = Math.max(this.traits.tolerance ?? TOLERANCE, integrand.noise());
    // On a long path, the first nodes would all lie beyond what happens near its start.
    const stages = end > 16 ? [2, 8, 32, 128, end - 8] : [];
    const breaks = integrand.breaks?.map(path.position) ?? [];
    const points = [...stages, ...breaks].filter((u) => u > start && u < end);
    return integrateAdaptively(path.value, start, end, {
      epsabs: epsrel * integrand.size,
      epsrel,
      limit: 2 + Math.ceil((integrand.breaks ? 1000 : 100) / (1 + points.length)),
      points,
    });
  }

  protected failure(message: string): Error {
    return new Call(this.name).error(message, ConvergenceError);
  }
}

/** A point strictly between two that may be infinite. */
function pointBetween(low: number, high: number): number {
  if (Number.isFinite(low)) {
    return Number.isFinite(high) ? low / 2 + high / 2 : low + Math.max(1, Math.abs(low) * 1e-8);
  }
  return Number.isFinite(high) ? -pointBetween(-high, Infinity) : 0;
}
