import type { RealFunction } from '#core/roots.js';
import type { Integrand } from './integrand.js';
import { Measure, type Scaled, type Weight } from './measure.js';

const NEGLIGIBLE = 1e-17;
/** A sum ends after this many negligible terms in a row. */
const PATIENCE = 64;
/** A sum that lasts longer has terms that vary slowly, and the rest of it is an integral. */
const MOST_TERMS = 2 ** 14;
/** Terms that do not vary slowly, such as those of the even counts alone, are summed up to this many. */
const MOST_ROUGH_TERMS = 2 ** 23;
/** How many terms ahead a user's function is checked for varying slowly. */
const LOOKAHEAD = 2 ** 20;

/** The cubic through the values of `f` at the four nearest integers. */
function interpolate(f: RealFunction, x: number): number {
  const k = Math.floor(x);
  const t = x - k;
  const outer = ((t + 1) * f(k + 2) - (t - 2) * f(k - 1)) * t * (t - 1);
  const inner = ((t - 1) * f(k) - t * f(k + 1)) * (t + 1) * (t - 2);
  return outer / 6 + inner / 2;
}

/** How many terms from `start` on a user's function has its first irregularity, if it has one soon. */
function nextRoughness(
  integrand: Integrand,
  start: number,
  count: number,
  direction: number,
): number | undefined {
  let [a, b, c, d] = [NaN, NaN, NaN, NaN];
  for (let i = 0; integrand.breaks && i < Math.min(count, LOOKAHEAD); i++) {
    const k = start + direction * i;
    if (i % 1024 === 0 && integrand.logAt(k) < -750) {
      break;
    }
    const e = integrand.weightAt(k);
    if (Math.abs(a - 4 * b + 6 * c - 4 * d + e) > 1e-6 * (Math.abs(a) + Math.abs(e))) {
      return i;
    }
    a = b;
    b = c;
    c = d;
    d = e;
  }
  return undefined;
}

/** Sums against a mass function on the integers, outwards from each knot. */
export class CountingMeasure extends Measure {
  override integrate(from: number, to: number, knots: readonly number[], weight?: Weight): Scaled {
    const first = Math.ceil(Math.max(from, this.low));
    const last = Math.floor(Math.min(to, this.high));
    const isCut = (k: number): boolean => k >= first && k <= last && Number.isFinite(k);
    const marks = [...knots, ...(weight?.breaks ?? [])].map(Math.round);
    const cuts = [...new Set([first, ...marks, last].filter(isCut))];
    cuts.sort((a, b) => a - b);
    const integrand = this.scaledAt(cuts, weight);
    if (integrand.isOnlyScale()) {
      return { value: 1, logScale: integrand.logScale };
    }
    cuts.forEach((cut, i) => {
      const below = i > 0 ? Math.floor((cuts[i - 1] + cut) / 2) + 1 : first;
      const above = i < cuts.length - 1 ? Math.floor((cut + cuts[i + 1]) / 2) : last;
      this.sum(integrand, cut, above - cut + 1, 1);
      this.sum(integrand, cut - 1, cut - below, -1);
    });
    return Number.isFinite(integrand.total)
      ? this.finish(integrand)
      : { value: integrand.total, logScale: 0 };
  }

  private sum(integrand: Integrand, start: number, count: number, direction: number): void {
    let highest = 0;
    let idle = 0;
    let nextCheck = MOST_TERMS;
    for (let i = 0; i < count && idle < PATIENCE; i++) {
      const k = start + direction * i;
      if (i === nextCheck && count - i > MOST_TERMS) {
        const smoothFor = nextRoughness(integrand, k, count - i, direction);
        if (smoothFor === undefined) {
          this.integrateRest(integrand, k - direction / 2, start + direction * (count - 0.5));
          return;
        }
        nextCheck += smoothFor + MOST_TERMS;
      }
      if (i === MOST_ROUGH_TERMS) {
        throw this.failure('a sum over its mass function has too many irregular terms');
      }
      const log = integrand.logAt(k);
      const density = Math.exp(log);
      const term = integrand.at(k, 1, log);
      // A weight may overflow where the mass has long been zero.
      integrand.add(density === 0 && !Number.isFinite(term) ? 0 : term);
      highest = Math.max(highest, density);
      const hasFaded =
        density <= NEGLIGIBLE * highest && Math.abs(term) < NEGLIGIBLE * integrand.size;
      idle = density === 0 || hasFaded ? idle + 1 : 0;
    }
  }

  /** The sum between two half-integers, by the midpoint form of the Euler-Maclaurin formula. */
  private integrateRest(integrand: Integrand, from: number, to: number): void {
    const term = (k: number): number => integrand.at(k);
    const slope = (x: number): number => (Number.isFinite(x) ? term(x + 0.5) - term(x - 0.5) : 0);
    integrand.add((Math.sign(to - from) * (slope(from) - slope(to))) / 24);
    const between = (offset: number, length: number): number =>
      interpolate((k) => integrand.at(k, length), from + offset);
    this.outwards(integrand, between, from, to - from, MOST_TERMS / 8);
  }
}
