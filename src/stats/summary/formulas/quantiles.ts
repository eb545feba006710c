import { lift, sharedRow, where, type Expr, type Term } from '../../../../kernels/formula/expr.js';
import type { Sample } from '../../../core/sample.js';

/** Hyndman and Fan's types 4 to 9 lie at position `n p + offset + slope p`, counted from zero. */
const CONTINUOUS = {
  interpolated_inverted_cdf: { offset: -1, slope: 0 },
  hazen: { offset: -1 / 2, slope: 0 },
  weibull: { offset: -1, slope: 1 },
  linear: { offset: 0, slope: -1 },
  median_unbiased: { offset: -2 / 3, slope: 1 / 3 },
  normal_unbiased: { offset: -5 / 8, slope: 1 / 4 },
};

/** A point in a sorted slice: `fraction` of the way from entry `index` to the next. */
export interface Position {
  readonly index: Expr;
  readonly fraction: Expr;
}

export type QuantileRule = keyof typeof CONTINUOUS;

const LIMB = 2 ** 12;

/** `n p + shift`, from partial products that are exact even in float32. */
function locate(n: Expr, p: Expr, residual: Term, shift: Term): Position {
  const nHigh = n
    .mul(1 / LIMB)
    .floor()
    .mul(LIMB);
  const nLow = n.sub(nHigh);
  const pHigh = p
    .mul(LIMB)
    .floor()
    .mul(1 / LIMB);
  const pLow = p
    .sub(pHigh)
    .mul(LIMB ** 2)
    .floor()
    .mul(LIMB ** -2);
  const middle = nLow.mul(pHigh).add(nHigh.mul(pLow));
  const rest = middle
    .sub(middle.floor())
    .add(shift)
    .add(nLow.mul(pLow))
    .add(n.mul(p.sub(pHigh).sub(pLow).add(residual)));
  return {
    index: nHigh.mul(pHigh).add(middle.floor()).add(rest.floor()),
    fraction: rest.sub(rest.floor()),
  };
}

/** The point `fraction` of the way from `low` to `high`, also where one is infinite. */
export function interpolate(low: Expr, high: Expr, fraction: Expr): Expr {
  const between = low.mul(lift(1).sub(fraction)).add(high.mul(fraction));
  return where(fraction.eq(0), low, between.atLeast(low).atMost(high));
}

/** The value at a position in each sorted slice, clamped to its ends; NaN for an empty slice. */
export function valueAt(sample: Sample, { index, fraction }: Position): Expr {
  const sorted = sample.sorted();
  const last = sample.count.sub(1);
  return interpolate(
    sorted.take(index.atMost(last)),
    sorted.take(index.add(1).atMost(last)),
    fraction,
  );
}

/** Each slice's quantiles, a column for each probability. */
export function quantileOf(
  sample: Sample,
  p: number | readonly number[],
  method: QuantileRule = 'linear',
): Expr {
  const { offset, slope } = CONTINUOUS[method];
  const list = [p].flat();
  const rounded = sharedRow(list.map(Math.fround));
  const residual = sharedRow(list.map((value) => value - Math.fround(value)));
  const shift = sharedRow(list.map((value) => offset + slope * value));
  return valueAt(sample, locate(sample.count, rounded, residual, shift));
}

export function medianOf(sample: Sample): Expr {
  const middle = sample.count.sub(1).mul(0.5);
  return valueAt(sample, { index: middle.floor(), fraction: middle.sub(middle.floor()) });
}
