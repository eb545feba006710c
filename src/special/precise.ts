// Formulas that are accurate to float64, for long host arrays.
import { lift, polynomial, where, type Expr } from '#kernels/formula/expr.js';
import * as formulas from './formulas.js';
import { SQRT_PI } from './scalar/series.js';
import { SERIES_FROM, SERIES_REACH, SINH_SERIES } from './scalar/student.js';

// `exp(x²) erfc(x)` for all `x ≥ 0` as a quotient of polynomials, a minimax fit with a relative error of
// 1e-17 before rounding. Every coefficient is positive, so nothing cancels.
const ERFCX_NUMERATOR = [
  1, 2.425511234186757, 2.9065327800163305, 2.229892227437288, 1.2031429288321291,
  0.47526751077947926, 0.13911690416761702, 0.02985716804482086, 0.004518686423259082,
  0.0004393107465340601, 2.116525364451259e-5,
];
const ERFCX_DENOMINATOR = [
  1, 3.5538904012822714, 5.916668670963845, 6.10450027114329, 4.348089116629672, 2.2518467708666554,
  0.8684606270614857, 0.25056411687304575, 0.05330978149043856, 0.008027920369603531,
  0.0007786580244384727, 3.751443532760835e-5,
];

/** From here on the function is `1 / (x √π)` to within rounding, and the polynomials may overflow. */
const ERFCX_ASYMPTOTIC_FROM = 1e8;

/** `exp(x²) erfc(x)` for `x ≥ 0`. */
export function erfcxOfPositive(x: Expr): Expr {
  const isFar = x.gt(ERFCX_ASYMPTOTIC_FROM);
  const numerator = where(isFar, 1 / SQRT_PI, polynomial(x, ERFCX_NUMERATOR));
  return numerator.div(where(isFar, x, polynomial(x, ERFCX_DENOMINATOR)));
}

/** `exp(-rate x²)` for `x ≥ 0`. The rounding of `x²` would cost up to three digits, so it is undone. */
function bell(x: Expr, rate: number): Expr {
  // The result is zero well before 60, and up to there the head has 26 bits and an exact square.
  const bounded = where(x.gt(60), 60, x);
  const head = bounded.add(2 ** 32).sub(2 ** 32);
  const square = bounded.square();
  const lost = bounded.sub(head).mul(bounded.add(head)).add(head.square().sub(square));
  const rough = square.mul(-rate).exp();
  return lost.mul(-rate).mul(rough).add(rough);
}

const FLOAT64: formulas.NormalParts = { erfcxOfPositive, bell, taylor: { reach: 1, terms: 18 } };

export const erf = (x: Expr): Expr => formulas.erfBy(FLOAT64, x);
export const erfc = (x: Expr): Expr => formulas.erfcBy(FLOAT64, x);
export const ndtr = (x: Expr): Expr => formulas.ndtrBy(FLOAT64, x);
export const logNdtr = (x: Expr): Expr => formulas.logNdtrBy(FLOAT64, x);

/** The sums of `tailsForLargeDf` in `./scalar/student.ts`, the partial one over `exp(-rate start)`. */
function studentSums(rate: Expr, start: Expr): { partialSum: Expr; wholeSum: Expr } {
  const scale = rate.reciprocal();
  const root = rate.mul(start).sqrt();
  let boundary = root.mul(scale).mul(1 / SQRT_PI);
  let partial = erfcxOfPositive(root);
  let whole = lift(1);
  let [partialSum, wholeSum] = [partial, whole];
  SINH_SERIES.forEach((coefficient, n) => {
    const [first, second] = [scale.mul(2 * n + 0.5), scale.mul(2 * n + 1.5)];
    partial = partial.mul(first).add(boundary).mul(second).add(boundary.mul(start));
    whole = whole.mul(first).mul(second);
    boundary = boundary.mul(start.square());
    partialSum = partial.mul(coefficient).add(partialSum);
    wholeSum = whole.mul(coefficient).add(wholeSum);
  });
  return { partialSum, wholeSum };
}

/**
 * Both tails of Student's distribution, `I_x(df / 2, ½)` at `x = 1 / (1 + t² / df)`. It is NaN where
 * the series does not reach, which for `df` below `SERIES_FROM` is everywhere unless `mayBeSmall`.
 */
export function studentTails(df: Expr, t: Expr, mayBeSmall: boolean): Expr {
  const odds = t.square().div(df);
  const start = odds.log1p();
  const half = df.mul(0.5);
  const steps = SERIES_FROM / 2;
  const isSmall = df.lt(SERIES_FROM);
  const rate = (mayBeSmall ? half.add(where(isSmall, steps, 0)) : half).sub(0.25);
  const { partialSum, wholeSum } = studentSums(rate, start);
  let sum = partialSum;
  if (mayBeSmall) {
    // I_x(a, ½) - I_x(a + 1, ½) is x^a √(1 - x) / (a B(a, ½)), and each such term gives the one below.
    const inverseX = odds.add(1);
    let term = odds
      .mul(rate)
      .div(inverseX.sqrt().mul(inverseX).mul(Math.PI))
      .sqrt()
      .div(half.add(steps));
    for (let k = steps - 1; k >= 0; k--) {
      term = term.mul(inverseX).mul(half.add(k + 1).div(half.add(k + 0.5)));
      sum = sum.add(term);
    }
  }
  const tails = where(isSmall, sum, partialSum).div(wholeSum).mul(rate.mul(start).neg().exp());
  const isReached = odds.lt(SERIES_REACH).and(mayBeSmall ? df.gt(0) : isSmall.not());
  return where(isReached, tails.atMost(1), NaN);
}
