// The pieces that the distributions' formulas are built from.
import { lift, polynomial, where, type Expr, type Term } from '#kernels/formula/expr.js';
import { intrinsic } from '#kernels/formula/interpret.js';
import * as device from '../../special/formulas.js';
import * as precise from '../../special/precise.js';
import * as host from '../../special/scalar/index.js';
import { log1mexp } from './generic/formulas.js';

export { expit, logExpit, logit, xlog1py, xlogy } from '../../special/formulas.js';

export const erf = /* @__PURE__ */ intrinsic(host.erf, device.erf, precise.erf);
export const erfc = /* @__PURE__ */ intrinsic(host.erfc, device.erfc, precise.erfc);
export const erfinv = /* @__PURE__ */ intrinsic(host.erfinv, device.erfinv);
export const erfcinv = /* @__PURE__ */ intrinsic(host.erfcinv, device.erfcinv);
export const ndtr = /* @__PURE__ */ intrinsic(host.ndtr, device.ndtr, precise.ndtr);
export const logNdtr = /* @__PURE__ */ intrinsic(host.logNdtr, device.logNdtr, precise.logNdtr);
export const ndtri = /* @__PURE__ */ intrinsic(host.ndtri, device.ndtri);
/** For positive arguments. */
export const gammaln = /* @__PURE__ */ intrinsic(host.gammaln, device.gammalnOfPositive);
/** For positive arguments. */
export const betaln = /* @__PURE__ */ intrinsic(host.betaln, device.betalnOfPositive);
const erfcx = /* @__PURE__ */ intrinsic(
  host.erfcx,
  device.erfcxOfPositive,
  precise.erfcxOfPositive,
);

export function oneMinus(x: Term): Expr {
  return lift(1).sub(x);
}

/** `log(1 + x²)`, also where the square overflows. */
export function log1pSquare(x: Expr): Expr {
  return where(x.abs().gt(1e9), x.abs().log().mul(2), x.square().log1p());
}

/** `f(c x) / c`, which tends to `x` as `c` does to zero, for `f` either `log1p` or `expm1`. */
export function perUnit(f: 'log1p' | 'expm1', x: Expr, c: Expr): Expr {
  // Rounding must not carry the end of a support past the pole of the logarithm.
  const product = f === 'log1p' ? x.mul(c).atLeast(-1) : x.mul(c);
  return where(c.eq(0).or(product.abs().lt(1e-20)), x, product[f]().div(c));
}

/** `log(1 - exp(-h))` from `log h`, also where `h` underflows. */
export function logFailure(logHazard: Expr): Expr {
  return where(logHazard.lt(-40), logHazard, log1mexp(logHazard.exp().neg()));
}

/** The ceiling of a count that comes from a probability, whose rounding must not add a step. */
export const ceilingOfStep = /* @__PURE__ */ intrinsic(
  (x) => Math.ceil(x - Math.min(Math.abs(x) * 1e-15, 0.01)) + 0,
  (x: Expr) => lift(0).sub(x.abs().mul(2e-7).atMost(0.01).sub(x).floor()),
);

export function logNormalDensity(x: Expr): Expr {
  return x.mul(-0.5).mul(x).sub(host.LOG_SQRT_2PI);
}

/** The normal tail beyond `x ≥ 0`, divided by the density at `x`. */
export function millsRatio(x: Expr): Expr {
  return erfcx(x.mul(Math.SQRT1_2)).mul(Math.sqrt(Math.PI / 2));
}

/** The mean of `f` from `start` over `width`, by the Gauss-Legendre rule of three points. */
export function meanOver(f: (x: Expr) => Expr, start: Expr, width: Expr): Expr {
  const at = (node: number): Expr => f(start.add(width.mul((1 + node) / 2)));
  const node = Math.sqrt(0.6);
  return at(-node)
    .add(at(node))
    .mul(5 / 18)
    .add(at(0).mul(8 / 18));
}

const stirlingError = /* @__PURE__ */ intrinsic(host.stirlingError, (x: Expr) => {
  const stirling = x.sub(0.5).mul(x.log()).sub(x).add(host.LOG_SQRT_2PI);
  return where(x.lt(4), device.gammalnOfPositive(x).sub(stirling), device.stirlingError(x));
});

/** `k log(k / mean) + mean - k`, given also `mean - k` free of cancellation. */
const deviance = /* @__PURE__ */ intrinsic(
  (k, mean, excess) => (k === 0 ? mean : host.deviance(k, mean, excess)),
  (k: Expr, mean: Expr, excess: Expr) => {
    const v = excess.div(k.add(mean));
    const oddPowers = polynomial(
      v.square(),
      [3, 5, 7, 9, 11, 13, 15].map((n) => 2 / n),
    );
    const series = v.mul(excess.sub(k.mul(v.square()).mul(oddPowers)));
    const direct = excess.sub(k.mul(mean.div(k).log()));
    return where(k.eq(0), mean, where(v.abs().lt(1 / 3), series, direct));
  },
);

/** `log(k! e^k / k^k)`: what a saddle-point form keeps of a factorial. */
function factorialRest(k: Expr): Expr {
  return where(k.eq(0), 0, stirlingError(k).add(k.log().mul(0.5)).add(host.LOG_SQRT_2PI));
}

/**
 * `log(mean^k e^-mean / k!)` for real `k ≥ 0`. This saddle-point form (Loader, 2000) has no large
 * terms that cancel, so it stays accurate at large parameters.
 */
export function logPoisson(k: Expr, mean: Expr, excess = mean.sub(k)): Expr {
  return lift(0)
    .sub(deviance(k, mean, excess))
    .sub(factorialRest(k));
}

/**
 * The log probability of real numbers of `successes` and `failures` that have the chances `p` and `q`.
 * `shortfall` is the expected number of successes less the actual one.
 */
export function logBinomial(
  successes: Expr,
  failures: Expr,
  p: Expr,
  q: Expr,
  shortfall: Expr,
): Expr {
  const trials = successes.add(failures);
  return logPoisson(successes, trials.mul(p), shortfall)
    .add(logPoisson(failures, trials.mul(q), shortfall.neg()))
    .add(factorialRest(trials));
}

/** From this shape on, a density's plain formula loses more to cancellation than float32 can spare. */
export const SADDLE_POINT_FROM = 8;

/** The log density of the gamma distribution with shape `a`, given also `log x`. */
export function logGammaDensity(x: Expr, a: Expr, logX = x.log()): Expr {
  const plain = where(a.eq(1), 0, a.sub(1).mul(logX)).sub(x).sub(gammaln(a));
  const saddle = logPoisson(a, x).add(a.log()).sub(logX);
  const inRange = x.gt(1e-20).and(x.lt(1e30));
  return where(a.lt(SADDLE_POINT_FROM), plain, where(inRange, saddle, plain));
}
