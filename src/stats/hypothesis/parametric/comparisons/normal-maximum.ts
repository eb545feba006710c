// The chance that the greatest of a family of correlated standard normal comparisons exceeds w. Given
// one common variate z the rest are independent, so it is an integral over z. The terms are positive,
// which keeps small chances accurate, and smooth, so the trapezoid rule converges geometrically.
import { LOG_SQRT_2PI, ndtr } from '../../../../special/scalar/index.js';

export interface NormalMaximum {
  /** The number of comparisons. */
  readonly count: number;
  /** Whether it is their absolute values that are compared. */
  readonly twoSided: boolean;
  readonly tail: (w: number) => number;
}

/** Standard deviations beyond which a normal density adds nothing. */
const REACH = 7.5;

function density(z: number): number {
  return Math.exp(-0.5 * z * z - LOG_SQRT_2PI);
}

/** A step that resolves the greatest of `count` standard normal variates. */
function stepFor(count: number): number {
  return 0.75 / Math.sqrt(1 + 1.5 * Math.log(count) + 0.2 * Math.log(count) ** 2);
}

/**
 * Groups of the given sizes against one control (Dunnett, 1955). Comparison `i` is
 * `shared[i] z + own[i] eᵢ`, where `z` comes from the control. Equal sizes are cheaper side by side.
 */
export function againstControl(
  sizes: readonly number[],
  controlSize: number,
  twoSided: boolean,
): NormalMaximum {
  const shared = sizes.map((size) => Math.sqrt(size / (size + controlSize)));
  const own = sizes.map((size) => Math.sqrt(controlSize / (size + controlSize)));
  const narrowest = own.reduce((a, b) => Math.min(a, b));
  const weakest = shared.reduce((a, b) => Math.min(a, b));
  const step = narrowest * stepFor(sizes.length);

  function anyExceeds(w: number, z: number): number {
    let any = 0;
    let one = 0;
    for (let i = 0; i < sizes.length; i++) {
      if (i === 0 || sizes[i] !== sizes[i - 1]) {
        one = ndtr((shared[i] * z - w) / own[i]);
        one += twoSided ? ndtr((-shared[i] * z - w) / own[i]) : 0;
      }
      any += one * (1 - any);
    }
    return any;
  }

  function tail(w: number): number {
    // The two-sided integrand is even, so half of the line is enough.
    const from = Math.max(weakest * Math.max(w, 0) - REACH, twoSided ? 0 : -Infinity);
    let sum = 0;
    for (let i = Math.floor(from / step); i * step < Math.max(w, 0) + REACH; i++) {
      sum += (twoSided && i > 0 ? 2 : 1) * density(i * step) * anyExceeds(w, i * step);
    }
    return sum * step;
  }
  return { count: sizes.length, twoSided, tail };
}

/** Every pair of `k` groups: their range over `√2`. Here `z` is the greatest of the `k`. */
export function allPairs(k: number): NormalMaximum {
  const step = 0.7 * stepFor(k);

  function tail(w: number): number {
    const range = Math.SQRT2 * w;
    let sum = 0;
    for (let z = range / 2 - REACH; z < range / 2 + REACH + Math.sqrt(Math.log(k)); z += step) {
      const below = ndtr(z);
      const anyFarBelow = -Math.expm1((k - 1) * Math.log1p(-Math.min(1, ndtr(z - range) / below)));
      sum += density(z) * below ** (k - 1) * anyFarBelow;
    }
    return k * sum * step;
  }
  return { count: (k * (k - 1)) / 2, twoSided: true, tail };
}
