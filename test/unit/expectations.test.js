import { configure, ConvergenceError, special, stats } from 'tensorstats';

const { abs, E, exp, log, PI, sqrt } = Math;
const { beta, gamma, norm, pareto, poisson, truncnorm } = stats;
const EULER = 0.5772156649015329;
const ZETA = { 1.02: 50.57867004101557, 2.02: 1.6265731144869982 };

const within = (low, high) => (x) => x > low && x < high;
const fromPdf = (pdf, support, rest) => stats.rvContinuous({ pdf, support, ...rest })();
const fromCdf = (cdf, support) => stats.rvContinuous({ cdf, support })();

/** A user's distribution that has only one function of `original`. */
function copyOf(original, given = 'pdf') {
  const { low, high } = original.support();
  return stats.rvContinuous({ [given]: original[given], support: [low, high] })();
}

/** Each case is a call, its exact value, and the relative error allowed. */
function check(cases) {
  const named = cases.map(([run, exact, tolerance = 1e-8]) => [
    String(run).replace(/\s+/g, ' '),
    run,
    exact,
    tolerance,
  ]);
  test.each(named)('%s', (_, run, exact, tolerance) => {
    expect(abs(run() / exact - 1)).toBeLessThan(tolerance);
  });
}

describe('moments of what is narrow or far from 0', () => {
  check([
    [() => truncnorm(2e4, Infinity, { loc: -6e4, scale: 3 }).mean(), 1.4999999925e-4, 1e-11],
    [() => truncnorm(2e6, Infinity, { loc: -2e6 }).moment(2), 2 / 2e6 ** 2],
    [() => truncnorm(2e6, Infinity, { loc: -2e6 }).moment(5), 120 / 2e6 ** 5],
    [() => truncnorm(1e5, Infinity).variance(), 9.999999994e-11, 1e-11],
    [() => truncnorm(-Infinity, -1e12).stats().kurtosis, 6],
    [() => truncnorm(1e9, Infinity).entropy(), 1 - log(1e9)],
    [() => truncnorm(5, 5 + 2 ** -40).variance(), 2 ** -80 / 12],
    [() => truncnorm(1e5, Infinity).expect((x) => x - 1e5), 1e-5],
    [() => stats.weibullMin(1e12).variance(), PI ** 2 / 6e24],
    [
      () => stats.weibullMin(0.02).stats().skewness,
      exp(special.gammaln(151) - 1.5 * special.gammaln(101)),
    ],
    [() => stats.chi(1e20).variance(), 0.5],
    [() => stats.chi(1e10).stats().kurtosis, 0.75e-20],
    [() => stats.chi(30).stats().kurtosis, 0.00087397686, 1e-6],
    [() => stats.nct(1e12, 1e6).variance(), 1.5],
    [() => stats.invgauss(1e-40).entropy(), log(2 * PI * E * 1e-120) / 2],
    [() => beta(1e200, 1e200).variance(), 1 / 8e200],
    [() => beta(1e12, 2, { loc: -1 }).mean(), -2e-12],
    [() => pareto(1e12, { loc: -1 }).mean(), 1e-12],
    [() => gamma(1e12, { loc: -1e12 }).moment(3), 2e12],
    [() => poisson(1e10, { loc: -1e10 }).moment(4), 3e20 + 1e10],
    [() => copyOf(norm({ loc: 12345.678 })).variance(), 1],
    [() => copyOf(norm({ loc: 1e9 }), 'logpdf').variance(), 1],
    [() => copyOf(norm({ loc: 1e9 }), 'cdf').variance(), 1],
    [() => copyOf(norm({ scale: 1e-12 })).variance(), 1e-24],
    [() => fromPdf((x) => exp(1e8 - x), [1e8, Infinity]).stats().skewness, 2],
    [
      () =>
        stats
          .rvDiscrete({
            values: [
              [1e15, 1e15 + 1, 1e15 + 3],
              [0.3, 0.3, 0.4],
            ],
          })()
          .variance(),
      1.65,
    ],
  ]);
});

describe('expectations with a pole', () => {
  check([
    [() => beta(2, 0.3).expect(), 2 / 2.3],
    [() => beta(1e-6, 1e-6).expect(), 0.5],
    [() => stats.genpareto(-30).expect(), 1 / 31],
    [() => beta(2, 0.3).expect((x) => log(1 - x)), special.psi(0.3) - special.psi(2.3)],
    [() => beta(2, 0.3, { loc: 0.1, scale: 0.7 }).expect(() => 1, { ub: 0.1 + 0.7 }), 1],
    [() => beta(2, 0.3).expect(() => 1, { lb: 1 - 2 ** -44 }), beta(2, 0.3).sf(1 - 2 ** -44)],
    [() => gamma(0.001).expect((x) => exp(-x)), 2 ** -0.001],
    [() => gamma(0.001).expect(log), special.psi(0.001)],
    [
      () => gamma(0.001).expect({ ub: 1, conditional: true }),
      gamma(1.001).cdf(1) / gamma(0.001).cdf(1) / 1000,
    ],
    [() => stats.uniform().expect((x) => (1 - x) ** -0.9), 10],
    [() => copyOf(gamma(0.001)).entropy(), gamma(0.001).entropy()],
    [() => copyOf(beta(2, 0.3)).entropy(), beta(2, 0.3).entropy()],
    [
      () => fromPdf((x) => 0.15 * abs(x - 1) ** -0.7, [0, 2], { points: () => [1] }).variance(),
      0.3 / 2.3,
    ],
  ]);
});

describe('expectations with a heavy tail', () => {
  check([
    [() => pareto(1.0001).expect(), 10001],
    [() => pareto(1.02).expect({ lb: 100, conditional: true }), 5100],
    [() => pareto(0.001).expect(log), 1000],
    [() => stats.t(2.02).expect((x) => x * x), 101],
    [() => stats.f(0.01, 2.05).expect(), 41],
    [() => stats.lognorm(5).expect((x) => x ** 4), exp(200)],
    [() => copyOf(pareto(0.01)).entropy(), pareto(0.01).entropy()],
    [() => fromPdf((x) => 1.02 * x ** -2.02, [1, Infinity]).mean(), 51],
    [() => fromCdf((x) => 1 - x ** -3, [1, Infinity]).mean(), 1.5],
    [
      () =>
        stats
          .rvDiscrete({ support: [1, Infinity], pmf: (k) => k ** -2.02 / ZETA[2.02] })()
          .mean(),
      ZETA[1.02] / ZETA[2.02],
    ],
  ]);
});

describe('expectations of a function with narrow features', () => {
  const between = (d, low, high) => d.sf(low) - d.sf(high);
  check([
    [() => norm().expect(within(1.2345, 1.2349)), between(norm(), 1.2345, 1.2349)],
    [() => norm().expect(within(30, 30.1)), between(norm(), 30, 30.1)],
    [
      () => norm().expect(within(2, 2.01), { lb: 0, conditional: true }),
      2 * between(norm(), 2, 2.01),
    ],
    [() => norm().expect((x) => x * x + within(2, 2.01)(x)), 1 + between(norm(), 2, 2.01)],
    [
      () => norm().expect(norm({ loc: 2.137, scale: 1e-3 }).pdf),
      norm({ scale: sqrt(1 + 1e-6) }).pdf(2.137),
    ],
    [() => norm().expect((x) => Math.max(x - 5, 0)), norm().pdf(5) - 5 * norm().sf(5)],
    [() => stats.cauchy().expect(within(1000, 1001)), between(stats.cauchy(), 1000, 1001)],
    [() => stats.expon().expect(Math.floor), 1 / (E - 1)],
    [() => poisson(3).expect((k) => k === 100), poisson(3).pmf(100)],
    [() => poisson(1e9).expect((k) => k === 1e9 + 70001), poisson(1e9).pmf(1e9 + 70001)],
    [() => stats.randint(0, 3e5).expect((k) => k % 1000 === 7), 1e-3],
  ]);

  test('warns if the function is 0 wherever it looks', () => {
    const onWarning = jest.fn();
    const previous = configure({ onWarning });
    norm().expect(within(E, E + 1e-12));
    configure(previous);
    expect(onWarning.mock.calls[0][0].message).toMatch(/lb and ub/);
  });
});

test.each([
  [() => pareto(1).expect()],
  [() => pareto(0.999).expect((x) => x * log(x))],
  [() => stats.cauchy().expect()],
  [() => stats.uniform().expect((x) => 1 / (1 - x))],
  [() => stats.expon().expect(exp)],
  [() => norm().expect((x) => 1 / (x - 1))],
  [() => truncnorm(1e9, Infinity).expect()],
])('an expectation that cannot be had throws: %s', (run) => {
  expect(run).toThrow(ConvergenceError);
});

describe("invgauss with an infinite mu is Lévy's distribution", () => {
  const levy = stats.invgauss(Infinity);
  check([
    [() => levy.pdf(1), exp(-0.5) / sqrt(2 * PI)],
    [() => levy.cdf(2), special.erfc(0.5)],
    [() => levy.sf(1e20), special.erf(sqrt(0.5e-20))],
    [() => levy.median(), 0.5 / special.erfcinv(0.5) ** 2],
    [() => levy.entropy(), (1 + 3 * EULER + log(16 * PI)) / 2],
    [() => stats.median(levy.rvs({ size: 4000, seed: 1 })), 2.198, 0.1],
  ]);
});
