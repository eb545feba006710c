// The power divergence of Cressie and Read (1984), which every chi-squared test of counts shares.
import { polynomial, where, type Expr } from '#kernels/formula/expr.js';
import { either, nullable, number, oneOf, type Rule } from '#core/options.js';

const POWERS = {
  pearson: 1,
  'log-likelihood': 0,
  'freeman-tukey': -0.5,
  'mod-log-likelihood': -1,
  neyman: -2,
  'cressie-read': 0.6666666666666666,
};

/** The power of a divergence, or its name; `null` is Pearson's. */
export type DivergencePower = number | keyof typeof POWERS | null;

/** Up to this relative excess the closed form cancels, and the series reaches float64 precision. */
const SERIES_REACH = 0.1;
const SERIES_TERMS = 14;

export function lambdaRule(): Rule<DivergencePower> {
  const names = oneOf(Object.keys(POWERS) as (keyof typeof POWERS)[]);
  return nullable(either(number().where('a finite number', Number.isFinite), names)).or(null);
}

/** Half the divergence of one cell, in a form that has no pole at a power of 0. */
function closedForm(weight: Expr, other: Expr, power: number): Expr {
  const logRatio = weight.div(other).log();
  const growth = power === 0 ? logRatio : logRatio.mul(power).expm1().div(power);
  return where(weight.eq(0), 0, weight.mul(growth))
    .add(other.sub(weight))
    .div(power + 1);
}

/**
 * Each cell's share of the statistic, given also `excess = observed - expected`. The part that is
 * linear in the excess sums to zero and is left out, so no share is negative and nothing cancels.
 */
export function divergenceTerms(
  observed: Expr,
  expected: Expr,
  excess: Expr,
  lambda: DivergencePower,
): Expr {
  const power = typeof lambda === 'number' ? lambda : POWERS[lambda ?? 'pearson'];
  const relative = excess.div(expected);
  const pearson = excess.mul(relative);
  if (power === 1) {
    return pearson;
  }
  const coefficients = [1];
  for (let k = 1; k < SERIES_TERMS; k++) {
    coefficients.push((coefficients[k - 1] * (power - k)) / (k + 2));
  }
  // Exchanging the two counts turns the power into -1 - power.
  const half =
    power >= -0.5
      ? closedForm(observed, expected, power)
      : closedForm(expected, observed, -1 - power);
  const isNear = relative.abs().lt(SERIES_REACH / Math.max(1, Math.abs(power)));
  return where(isNear, pearson.mul(polynomial(relative, coefficients)), half.mul(2));
}
