import { gammainc, gammaincc } from '../../../special/scalar/index.js';
import { discrete } from '../frozen/family.js';
import { logPoisson } from '../terms.js';

/**
 * The number of independent events in a period in which `mu` are expected: `poisson(mu)`. For
 * tensors, all but the mass function finishes on the host.
 *
 * @example
 * ```ts
 * stats.poisson(3).pmf(2); // 0.224042
 * ```
 */
export const poisson = /* @__PURE__ */ discrete<['mu']>({
  name: 'poisson',
  shapes: { mu: { atLeast: 0 } },
  formulas: { logpdf: (k, mu) => logPoisson(k, mu) },
  cdf: (k, mu) => gammaincc(k + 1, mu),
  sf: (k, mu) => gammainc(k + 1, mu),
  moments: (mu) => ({ mean: mu, variance: mu, skewness: 1 / Math.sqrt(mu), kurtosis: 1 / mu }),
  estimate: (data, { loc = 0 }) => ({ mu: data.mean() - loc }),
});
