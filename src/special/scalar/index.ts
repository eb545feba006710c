// Float64 functions of plain numbers, with SciPy's names and order of arguments. They check nothing,
// and give NaN outside their domain.
export { comb, factorial } from './counting.js';
export { fdtr, fdtrc } from './fisher.js';
export { beta, betaln, gamma } from './gamma.js';
export { betainc, betaincc, betaTail, betaTailAtOdds, logBetaFactor } from './incomplete-beta.js';
export { chdtr, chdtrc, gammainc, gammaincc, logGammaFactor } from './incomplete-gamma.js';
export { kolmogi, kolmogorov, kolmogorovCdf, smirnov, smirnovi } from './kolmogorov.js';
export { gammaln, gammaln1p, logPochhammer, stirlingError } from './log-gamma.js';
export { expit, logExpit, logit, xlog1py, xlogy } from './logistic.js';
export { erfcinv, erfinv, ndtri, ndtriExp } from './normal-inverse.js';
export { erf, erfc, erfcx, logNdtr, ndtr } from './normal.js';
export { polygamma, psi, zeta } from './polygamma.js';
export {
  betainccinv,
  betaincinv,
  betaOdds,
  chdtri,
  fdtrci,
  fdtri,
  gammainccinv,
  gammaincinv,
  stdtrit,
} from './quantiles.js';
export { deviance, EULER_GAMMA, log1pmx, LOG_SQRT_2PI } from './series.js';
export { stdtr } from './student.js';
