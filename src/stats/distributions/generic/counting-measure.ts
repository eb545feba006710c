import type { RealFunction } from '#core/roots.js';
import { Measure, type Integrand, type Scaled } from './measure.js';

const NEGLIGIBLE = 1e-17;
/** A sum ends after this many negligible terms in a row. */
const PATIENCE = 64;
/** A sum that lasts longer has terms that vary slowly, and the rest of it is an integral. */
const MOST_TERMS = 2 ** 14;

/** The cubic through the values of `f` at the four nearest integers. */
function interpolate(f: RealFunction, x: number): number {
  const k = Math.floor(x);
  const t = x - k;
  const outer = ((t + 1) * f(k + 2) - (t - 2) * f(k - 1)) * t * (t - 1);
  const inner = ((t - 1) * f(k) - t * f(k + 1)) * (t + 1) * (t - 2);
  return outer / 6 + inner / 2;
}

/** Sums against a mass function on the integers, outwards from each knot. */
export class CountingMeasure extends Measure {
  override integrate(
    from: number,
    to: number,
    knots: readonly number[],
    weight?: RealFunction,
  ): Scaled {
    const first = Math.ceil(Math.max(from, this.low));
    const last = Math.floor(Math.min(to, this.high));
    const isCut = (k: number): boolean => k >= first && k <= last && Number.isFinite(k);
    const cuts = [...new Set([first, ...knots.map(Math.round), last].filter(isCut))];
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
    return { value: integrand.total, logScale: integrand.logScale };
  }

  private sum(integrand: Integrand, start: number, count: number, direction: number): void {
    let highest = 0;
    let idle = 0;
    for (let i = 0; i < count && idle < PATIENCE; i++) {
      const k = start + direction * i;
      if (i === MOST_TERMS && count > 2 * MOST_TERMS) {
        this.integrateRest(integrand, k - direction / 2, start + direction * (count - 0.5));
        return;
      }
      const density = integrand.density(k);
      const term = integrand.at(k, density);
      integrand.add(term);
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
    this.outwards(integrand, (x) => interpolate(term, x), from, to, MOST_TERMS / 8);
  }
}
