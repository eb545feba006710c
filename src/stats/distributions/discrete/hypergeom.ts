import { lift, type Expr } from '#kernels/formula/expr.js';
import { interpret, type Binder } from '#kernels/formula/interpret.js';
import { discrete } from '../frozen/family.js';
import type { DistributionMoments } from '../generic/definition.js';
import { logBinomial } from '../terms.js';

/** A quotient of binomial probabilities, whose common chance `N / M` cancels. */
function logMass(k: Expr, M: Expr, n: Expr, N: Expr): Expr {
  const [p, q] = [N.div(M), M.sub(N).div(M)];
  const shortfall = n.mul(N).div(M).sub(k);
  const drawnOthers = N.sub(k);
  return logBinomial(k, n.sub(k), p, q, shortfall)
    .add(logBinomial(drawnOthers, M.sub(n).sub(drawnOthers), p, q, shortfall.neg()))
    .sub(logBinomial(N, M.sub(N), p, q, lift(0)));
}

let bindLogMass: Binder | undefined;

/** The tail that lies away from the mean is summed by the ratios of its terms; the other is the rest. */
function tail(k: number, M: number, n: number, N: number, upper: boolean): number {
  const sumsUpper = k + 0.5 > (n * N) / M;
  const first = sumsUpper ? k + 1 : k;
  const rest = M - n - N;
  let sum = 1;
  for (let j = first, term = 1; term > 1e-17 * sum; j += sumsUpper ? 1 : -1) {
    term *= sumsUpper
      ? ((n - j) * (N - j)) / ((j + 1) * (rest + j + 1))
      : (j * (rest + j)) / ((n - j + 1) * (N - j + 1));
    sum += term;
  }
  bindLogMass ??= interpret(logMass, 3);
  const summed = Math.exp(bindLogMass([M, n, N])(first) + Math.log(sum));
  return sumsUpper === upper ? summed : 1 - summed;
}

function hypergeomMoments(M: number, n: number, N: number): Partial<DistributionMoments> {
  const mean = (n * N) / M;
  const variance = (mean * (M - n) * (M - N)) / (M * (M - 1));
  // The closed forms divide by zero for the smallest populations, whose sums are short.
  if (M < 4) {
    return {};
  }
  const skewness = ((M - 2 * n) * (M - 2 * N)) / (M * (M - 2) * Math.sqrt(variance));
  const leading = (M * (M + 1) - 6 * n * (M - n) - 6 * N * (M - N)) / variance;
  return { mean, variance, skewness, kurtosis: (leading + 6 * (5 * M - 6)) / ((M - 2) * (M - 3)) };
}

/**
 * The number of marked items among `N` drawn without replacement from `M`, of which `n` are marked:
 * `hypergeom(M, n, N)`. For tensors, all but the mass function finishes on the host.
 *
 * @example
 * ```ts
 * stats.hypergeom(50, 12, 20).sf(6); // 0.125756
 * ```
 */
export const hypergeom = /* @__PURE__ */ discrete<['M', 'n', 'N']>({
  name: 'hypergeom',
  shapes: {
    M: { atLeast: 1, integer: true },
    n: { atLeast: 0, atMost: 'M', integer: true },
    N: { atLeast: 0, atMost: 'M', integer: true },
  },
  formulas: {
    support: (M, n, N) => [N.sub(M.sub(n)).atLeast(0), n.atMost(N)],
    logpdf: logMass,
  },
  cdf: (k, M, n, N) => tail(k, M, n, N, false),
  sf: (k, M, n, N) => tail(k, M, n, N, true),
  moments: hypergeomMoments,
});
