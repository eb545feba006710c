// What the accumulators of moments and of covariances share: each feature's mean, and the unit in
// which its deviations are raised to powers.
import { unitNear } from '#core/scaling.js';

/**
 * The mean is `origin + offset`, in two parts so that the gap between two means stays accurate under
 * a large offset. `unit` is a power of two, and 1 for all but huge and tiny deviations.
 */
export type Centres = Record<'count' | 'origin' | 'offset' | 'unit', Float64Array>;

/** Within this factor of 1, sums of fourth powers are far from the ends of float64. */
const ORDINARY = 2 ** 200;

function unitFor(spread: number): number {
  return spread > ORDINARY || spread < 1 / ORDINARY ? unitNear(spread) : 1;
}

/** From the fields of a `Centred`. `ratios` take its deviations to the new units. */
export function toCentres(
  read: Record<'count' | 'origin' | 'offset' | 'scale', Float64Array>,
): Centres & { ratios: Float64Array } {
  const { count } = read;
  const orZero = (values: Float64Array): Float64Array =>
    values.map((value, i) => (count[i] > 0 ? value : 0));
  const scale = orZero(read.scale);
  const unit = scale.map(unitFor);
  return {
    count,
    origin: orZero(read.origin),
    offset: orZero(read.offset).map((value, i) => value * scale[i]),
    unit,
    ratios: scale.map((value, i) => value / unit[i]),
  };
}

/** How a part's deviations become those of the whole: `deviation * ratio + shift`. */
export type Move = Record<'ratio' | 'shift', Float64Array>;

/** The centres of two parts together. `squaresOf` gives a feature's sum of squared deviations. */
export function joinCentres<Part extends Centres>(
  parts: readonly [Part, Part],
  squaresOf: (part: Part, feature: number) => number,
): { centres: Centres; moves: Move[] } {
  const [a, b] = parts;
  const count = a.count.map((n, i) => n + b.count[i]);
  const zeros = (): Float64Array => new Float64Array(count.length);
  const centres = { count, origin: zeros(), offset: zeros(), unit: zeros() };
  const moves = parts.map(() => ({ ratio: zeros(), shift: zeros() }));
  count.forEach((total, i) => {
    const origin = (a.count[i] > 0 ? a : b).origin[i];
    const origins = parts.map((part) => (part.count[i] > 0 ? part.origin[i] : origin));
    const spreads = parts.map((part) => Math.sqrt(squaresOf(part, i)) * part.unit[i]);
    const reach = Math.max(Math.abs(origins[1] - origins[0]), ...spreads);
    const unit = unitFor(Math.min(reach, Number.MAX_VALUE));
    const means = parts.map((part, k) => origins[k] / unit - origin / unit + part.offset[i] / unit);
    const mean = total > 0 ? means[0] * (a.count[i] / total) + means[1] * (b.count[i] / total) : 0;
    const fits = Number.isFinite(mean * unit);
    centres.origin[i] = fits ? origin : (origin / unit + mean) * unit;
    centres.offset[i] = fits ? mean * unit : 0;
    centres.unit[i] = unit;
    moves.forEach(({ ratio, shift }, k) => {
      // A constant part has a unit of 1, whose powers could overflow in a tiny one.
      ratio[i] = spreads[k] === 0 ? 0 : parts[k].unit[i] / unit;
      shift[i] = means[k] - mean;
    });
  });
  return { centres, moves };
}

export function meansOf({ count, origin, offset }: Centres): Float64Array {
  return count.map((n, i) => (n > 0 ? origin[i] + offset[i] : NaN));
}
