import { ConvergenceError } from '#core/errors.js';
import { Extrapolation } from './extrapolation.js';
import { kronrod, ROUNDING, type Estimate, type RuleEstimate } from './kronrod.js';

type Integrand = (x: number) => number;

export interface QuadratureSettings {
  /** The aim is an error of at most `max(epsabs, epsrel |value|)`. */
  readonly epsabs?: number;
  readonly epsrel?: number;
  /** The most subintervals that halving may make of one. */
  readonly limit?: number;
  /** Where the integrand has a peak, jump or singularity. Those outside the limits are ignored. */
  readonly points?: readonly number[];
  /** The distance over which the integrand changes beyond the outermost points; 1 by default. */
  readonly tailScale?: number;
}

export interface Quadrature extends Estimate {
  readonly converged: boolean;
  /** Roughly the integral of the absolute value. */
  readonly size: number;
}

export const QUADRATURE_DEFAULTS = { epsabs: 1.49e-8, epsrel: 1.49e-8, limit: 200 };

interface Span {
  readonly f: Integrand;
  readonly low: number;
  readonly high: number;
}

interface Interval extends RuleEstimate {
  readonly span: Span;
  readonly low: number;
  readonly high: number;
  /** How many halvings of its span it took. */
  readonly depth: number;
  /** The integrand at the ends, or NaN at an end of the span, where it is never evaluated. */
  readonly atLow: number;
  readonly atHigh: number;
}

/** The range between two cuts as a finite one. An infinite end goes to 0, where floats are dense. */
function spanBetween(f: Integrand, low: number, high: number, scale: number): Span {
  if (Number.isFinite(low) && Number.isFinite(high)) {
    return { f, low, high };
  }
  const [origin, step] = high === Infinity ? [low, scale] : [high, -scale];
  function mapped(t: number): number {
    const x = origin + (step * (1 - t)) / t;
    // A tail that outlasts the floats has not converged.
    return Number.isFinite(x) ? (f(x) * scale) / t / t : NaN;
  }
  return { f: mapped, low: 0, high: 1 };
}

function cutIntoSpans(
  f: Integrand,
  low: number,
  high: number,
  { points = [], tailScale = 1 }: QuadratureSettings,
): Span[] {
  const inner = [...new Set(points)].filter((x) => x > low && x < high).sort((x, y) => x - y);
  if (inner.length === 0 && low === -Infinity && high === Infinity) {
    inner.push(0);
  }
  const cuts = [low, ...inner, high];
  return cuts.slice(1).map((cut, i) => spanBetween(f, cuts[i], cut, tailScale));
}

function measure(
  span: Span,
  low: number,
  high: number,
  depth: number,
  atLow = NaN,
  atHigh = NaN,
): Interval {
  const { value, error, rounding, middle } = kronrod(span.f, low, high, atLow, atHigh);
  return { value, error, rounding, middle, span, low, high, depth, atLow, atHigh };
}

function halve({ span, low, high, depth, atLow, middle, atHigh }: Interval): [Interval, Interval] {
  const centre = low / 2 + high / 2;
  return [
    measure(span, low, centre, depth + 1, atLow, middle),
    measure(span, centre, high, depth + 1, middle, atHigh),
  ];
}

/** Whether the outermost nodes of its halves would still differ from their ends. */
function canHalve({ low, high }: Interval): boolean {
  return high - low > 1000 * Number.EPSILON * Math.max(Math.abs(low), Math.abs(high), 1e-290);
}

function total(intervals: readonly Interval[], key: keyof RuleEstimate): number {
  return intervals.reduce((sum, interval) => sum + interval[key], 0);
}

function worstOf(intervals: readonly Interval[]): Interval {
  return intervals.reduce((worst, interval) => (interval.error > worst.error ? interval : worst));
}

/**
 * Whether the integrand is still changing very close to an end of the span that the interval touches.
 * From further off, `1 / √(x + 1e-9)` looks like `1 / √x`, and extrapolation would integrate that.
 */
function touchesSingularity({ span, low, high }: Interval): boolean {
  if (low !== span.low && high !== span.high) {
    return false;
  }
  const [end, inwards] = low === span.low ? [low, 1] : [high, -1];
  const step = inwards * Math.max(4 * Number.EPSILON * Math.abs(end), 1e-30 * (high - low));
  try {
    const [nearer, further] = [span.f(end + step), span.f(end + 100 * step)];
    return !(Math.abs(nearer - further) <= 0.01 * Math.abs(further));
  } catch (error) {
    // The integrand is itself an integral, which diverges at this end.
    if (error instanceof ConvergenceError) {
      return true;
    }
    throw error;
  }
}

/** Whether the errors at successive depths tend to zero. Around a pole they only fluctuate. */
function isFading(errors: readonly number[]): boolean {
  return Math.max(...errors.slice(-8)) < 0.5 * Math.min(...errors.slice(0, 8));
}

/**
 * Halves the interval with the largest error until the total is small enough. Near a singularity
 * the totals at successive depths converge geometrically, so their limit is extrapolated, after de
 * Doncker (1978).
 */
function refine(
  spans: readonly Span[],
  toleranceFor: (value: number) => number,
  limit: number,
): Quadrature {
  const intervals = spans.map((span) => measure(span, span.low, span.high, 0));
  const extrapolation = new Extrapolation();
  let extrapolated: Estimate = { value: NaN, error: Infinity };
  const errorByDepth: number[] = [];
  const judge = ({ value, error }: Estimate): Quadrature => ({
    value,
    error,
    size: total(intervals, 'rounding') / ROUNDING,
    converged: Number.isFinite(value) && error <= toleranceFor(value),
  });

  for (let pieces = 1; ; pieces++) {
    const sum = judge({ value: total(intervals, 'value'), error: total(intervals, 'error') });
    const rounding = total(intervals, 'rounding');
    if (sum.converged || !Number.isFinite(sum.value + sum.error) || sum.error <= rounding) {
      return sum;
    }

    const depth = errorByDepth.length;
    let worst = worstOf(intervals);
    if (worst.depth >= depth) {
      const coarse = intervals.filter((interval) => interval.depth < depth);
      const coarseError = total(coarse, 'error');
      if (coarseError > Math.max(toleranceFor(sum.value) / 2, 2 * rounding)) {
        worst = worstOf(coarse);
      } else {
        const { value, error } = extrapolation.add(sum.value);
        // The algorithm also finds a "limit" of totals that diverge.
        const shrinking = sum.error < 0.9999 * errorByDepth[depth - 1];
        const estimate = judge({ value, error: error + Math.max(coarseError, rounding) });
        if (shrinking && estimate.converged && touchesSingularity(worst)) {
          return estimate;
        }
        // Elsewhere a pattern in the totals may be chance, so it is only a last resort.
        if (shrinking && estimate.error < extrapolated.error) {
          extrapolated = estimate;
        }
        errorByDepth.push(sum.error);
      }
    }

    if (pieces >= limit * spans.length || !canHalve(worst)) {
      const plausible =
        isFading(errorByDepth) && Math.abs(extrapolated.value - sum.value) <= sum.error;
      return plausible && extrapolated.error < sum.error ? judge(extrapolated) : sum;
    }
    const [lower, upper] = halve(worst);
    intervals[intervals.indexOf(worst)] = lower;
    intervals.push(upper);
  }
}

/** The integral of `f` from `a` to `b`, either of which may be infinite. It reports failure in `converged`. */
export function integrateAdaptively(
  f: Integrand,
  a: number,
  b: number,
  settings: QuadratureSettings = {},
): Quadrature {
  if (a === b) {
    return { value: 0, error: 0, size: 0, converged: true };
  }
  const { epsabs, epsrel, limit } = { ...QUADRATURE_DEFAULTS, ...settings };
  const spans = cutIntoSpans(f, Math.min(a, b), Math.max(a, b), settings);
  const result = refine(spans, (value) => Math.max(epsabs, epsrel * Math.abs(value)), limit);
  return a < b ? result : { ...result, value: -result.value };
}
