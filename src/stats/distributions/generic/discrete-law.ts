import type { RealFunction } from '#core/roots.js';
import { CountingMeasure } from './counting-measure.js';
import { Law, type Tail } from './law.js';
import type { Measure } from './measure.js';
import { firstInteger } from './search.js';

/** A tail within this relative distance of `p` counts as equal: binom(5, 0.5) has a cdf of 0.5 at 2. */
const STEP_TOLERANCE = 1e-13;
const MOST_REMEMBERED = 1e5;

/** The parts into which a guide table cuts the probabilities, and the draws that come before it. */
const GUIDE_CELLS = 1024;

/**
 * A quantile function that remembers its values at even steps (Chen and Asau, 1974). Most cells then
 * hold one value alone, and in the others the search starts close by.
 */
function guided(search: (p: number, guess?: number) => number): RealFunction {
  let calls = 0;
  let edges: Float64Array | undefined;
  return (p) => {
    const cell = Math.floor(p * GUIDE_CELLS);
    if (!(++calls > GUIDE_CELLS && cell > 0 && cell < GUIDE_CELLS - 1)) {
      return search(p);
    }
    edges ??= new Float64Array(GUIDE_CELLS).map((_, i) => (i > 0 ? search(i / GUIDE_CELLS) : NaN));
    const low = edges[cell];
    const high = edges[cell + 1];
    return low === high ? low : search(p, low + (p * GUIDE_CELLS - cell) * (high - low));
  };
}

export class DiscreteLaw extends Law {
  static readonly discrete = true;

  protected measure(): Measure {
    const logMass = (x: number): number => this.at('logpdf', Math.round(x));
    return new CountingMeasure(this.model.name, logMass, this.low, this.high);
  }

  protected logDensityFromTails(k: number): number {
    const upToHere = this.at('cdf', k);
    return Math.log(
      upToHere < 0.5 ? upToHere - this.at('cdf', k - 1) : this.at('sf', k - 1) - this.at('sf', k),
    );
  }

  protected solve(tail: Tail, p: number): number {
    const slack = STEP_TOLERANCE * Math.min(p, 1 - p);
    const isReached = (k: number): boolean =>
      tail === 'cdf' ? this.at('cdf', k) >= p - slack : this.at('sf', k) <= p + slack;
    return firstInteger(isReached, this.low, this.high, this.centre() ?? 0);
  }

  protected repeatedPpf(): RealFunction {
    const known = new Map<number, number>();
    const cdf = (k: number): number => {
      let value = known.get(k);
      if (value === undefined) {
        value = this.at('cdf', k);
        if (known.size < MOST_REMEMBERED) {
          known.set(k, value);
        }
      }
      return value;
    };
    const centre = this.centre() ?? 0;
    return guided((p, guess = centre) =>
      firstInteger((k) => cdf(k) >= p, this.low, this.high, guess),
    );
  }
}
