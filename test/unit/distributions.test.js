import { inspect } from 'node:util';
import { buildSync } from 'esbuild';
import { ArgumentError, configure, ConvergenceError, integrate, stats } from 'tensorstats';
import { Call } from '#core/call.js';
import * as catalogue from '../../src/stats/distributions/catalogue.js';
import { distributionNamed } from '../../src/stats/distributions/lookup.js';

// prettier-ignore
const CASES = [
  ['norm'], ['t', 1.5], ['chi2', 5], ['chi', 0.8], ['f', 4, 7], ['gamma', 0.4], ['gamma', 30],
  ['erlang', 4], ['beta', 0.6, 3], ['expon'], ['lognorm', 1.2], ['uniform'], ['weibullMin', 0.7],
  ['cauchy'], ['laplace'], ['logistic'], ['pareto', 1.5], ['genpareto', 0.4], ['gumbelR'],
  ['genextreme', 0.3], ['rayleigh'], ['maxwell'], ['invgamma', 2], ['invgauss', 3], ['halfnorm'],
  ['truncnorm', 4, Infinity], ['triang', 0.8], ['nct', 6, -1], ['ncx2', 3, 7], ['ncx2', 0.8, 2],
  ['studentizedRange', 5.5, 9], ['kstwo', 7], ['bernoulli', 0.3], ['binom', 400, 0.9],
  ['poisson', 0.7], ['geom', 0.05], ['nbinom', 0.6, 0.1], ['hypergeom', 60, 45, 30], ['randint', -4, 45],
];

function expectClose(actual, expected, tolerance = 1e-9) {
  expect(Math.abs(actual / expected - 1)).toBeLessThan(tolerance);
}

/** The greatest gap between a sample's cdf and the distribution's, at 19 quantiles, times `√n`. */
function discrepancy(distribution, sample) {
  const gaps = Array.from({ length: 19 }, (_, i) => {
    const x = distribution.ppf((i + 1) / 20);
    return Math.abs(
      sample.filter((value) => value <= x).length / sample.length - distribution.cdf(x),
    );
  });
  return Math.max(...gaps) * Math.sqrt(sample.length);
}

test('every distribution is among the cases', () => {
  expect(new Set(CASES.map(([name]) => name))).toEqual(new Set(Object.keys(catalogue)));
});

describe.each(CASES.map(([name, ...shapes]) => [name, shapes]))('%s %j', (name, shapes) => {
  const d = stats[name](...shapes);

  test('ppf inverts cdf, and isf inverts sf', () => {
    for (const p of [1e-4, ...stats.uniform().rvs({ size: 3, seed: 1 })]) {
      const [below, above] = [d.ppf(p), d.isf(p)];
      if (d.pmf) {
        expect([d.cdf(below - 1) < p, d.cdf(below) >= p]).toEqual([true, true]);
        expect([d.sf(above - 1) > p, d.sf(above) <= p]).toEqual([true, true]);
        expect(d.ppf(d.cdf(below))).toBe(below);
      } else {
        expectClose(d.cdf(below), p);
        expectClose(d.sf(above), p);
      }
    }
  });

  test('the density sums to one', () => {
    expectClose(
      d.expect(() => 1),
      1,
      1e-8,
    );
  });

  test('samples follow the distribution', () => {
    // A true sample exceeds this bound once in a thousand seeds.
    expect(discrepancy(d, d.rvs({ size: 5000, seed: 2 }).data)).toBeLessThan(1.95);
  });
});

describe('a frozen distribution', () => {
  test('has methods that work unbound', () => {
    const { pdf, cdf } = stats.norm();
    expectClose(integrate.quad(pdf, -Infinity, 1).value, cdf(1));
    expect([0].map(cdf)).toEqual([0.5]);
  });

  test('keeps its own copy of its parameters, and prints them', () => {
    const loc = Float64Array.of(1, 2);
    const d = stats.t(3, { loc });
    loc[0] = NaN;
    expect(d.mean().toArray()).toEqual([1, 2]);
    expect(inspect(d)).toBe('t(df = 3, loc = array [2], scale = 1)');
  });

  test('takes expectations of a function, over a range', () => {
    expectClose(
      stats.norm({ scale: 2 }).expect((x) => x * x),
      4,
    );
    expectClose(
      stats.norm().expect((x) => x > 1),
      stats.norm().sf(1),
    );
    expectClose(stats.expon().expect({ lb: 900, conditional: true }), 901);
    expectClose(stats.poisson(1e9).expect({ func: (k) => (k - 1e9) ** 2 }), 1e9);
  });

  test('puts a quantile on a step that the cdf reaches exactly', () => {
    expect(stats.binom(5, 0.5).median()).toBe(2);
    expect(stats.randint(0, 100).ppf([0.07, 0.5]).toArray()).toEqual([6, 49]);
  });

  test.each([
    [() => stats.t(), /t: df must be a number, a list/],
    [() => stats.t(NaN), /df must be a number above 0, but is NaN/],
    [() => stats.norm(0, 1), /arguments must be \(\{ loc, scale \}\)/],
    [() => stats.norm({ scale: 0 }), /scale must be a finite number above 0/],
    [() => stats.poisson(1, { scale: 2 }), /unknown option "scale"/],
    [() => stats.binom(2.5, 0.5), /n must be an integer of at least 0/],
    [() => stats.truncnorm([0, 2], 1), /b must be a number above a, but is 1/],
    [() => stats.norm().pdf('1'), /norm.pdf: x must be/],
    [() => stats.norm().interval(95), /confidence must be a number from 0 to 1/],
    [() => stats.norm().moment(1.5), /order must be an integer/],
    [() => stats.norm().expect(() => {}), /func must return a number/],
    [() => stats.t([1, 2]).rvs({ size: 3 }), /do not broadcast to size 3/],
    [() => stats.norm.fit([1, NaN]), /entry 1 is NaN/],
    [() => stats.norm.fit([2, 2]), /two different values/],
    [() => stats.norm.fit([1, 2], { floc: 0, fscale: 1 }), /nothing to fit/],
    [() => stats.gamma.fit([1, 2], { floc: 1.5 }), /must lie in the support/],
    [() => stats.gamma.fit([1, 2], { fa: -1 }), /fa must be a finite number above 0/],
    [() => stats.poisson.fit([1, 2.5]), /must lie in the support/],
    [() => stats.hypergeom.fit([1, 2]), /all but one of fM, fn, fN/],
    [() => stats.rvContinuous({ ppf: (q) => q }), /must have one of pdf/],
    [
      () =>
        stats
          .rvContinuous({ pdf: (x) => Math.exp(-x * x) })()
          .cdf(0),
      /must be 1, but is 1.77/,
    ],
    [
      () =>
        stats.rvDiscrete({
          values: [
            [1, 2],
            [0.5, 0.4],
          ],
        }),
      /sum to 1/,
    ],
  ])('rejects bad input: %#', (run, message) => {
    expect(run).toThrow(ArgumentError);
    expect(run).toThrow(message);
  });
});

describe('fit', () => {
  const free = [
    ['t', 4],
    ['gamma', 4],
    ['erlang', 3],
    ['lognorm', 0.5],
    ['weibullMin', 2],
    ['beta', 2, 3],
    ['pareto', 3],
    ['genpareto', 0.2],
    ['genextreme', -0.1],
  ];

  test.each(free)('of %s with all parameters free beats the true ones', (name, ...shapes) => {
    const truth = stats[name](...shapes, { loc: 1e4, scale: 0.01 });
    const data = truth.rvs({ size: 100, seed: 3 });
    const { loc, scale, ...found } = stats[name].fit(data);
    const fitted = stats[name](...Object.values(found), { loc, scale });
    const total = (d) => d.logpdf(data).data.reduce((sum, log) => sum + log);
    expect(total(fitted)).toBeGreaterThan(total(truth));
  });

  test('of a large sample solves the likelihood equation', () => {
    const data = stats.logistic({ loc: 3 }).rvs({ size: 5000, seed: 5 });
    const { loc } = stats.logistic.fit(data, { fscale: 1 });
    const shares = stats.logistic({ loc }).cdf(data).data;
    expectClose(
      shares.reduce((sum, share) => sum + share),
      2500,
      1e-6,
    );
  });

  test('finds an integer parameter, or says that there is none', () => {
    expect(stats.binom.fit(stats.binom(12, 0.8).rvs({ size: 500, seed: 6 })).n).toBe(12);
    expect(() => stats.binom.fit([0, 0, 9, 1, 20])).toThrow(ConvergenceError);
  });

  test('warns when it ends on a pole of the density', () => {
    const onWarning = jest.fn();
    const previous = configure({ onWarning });
    stats.gamma.fit(stats.gamma(0.5).rvs({ size: 50, seed: 1 }));
    configure(previous);
    expect(onWarning.mock.calls[0][0].message).toMatch(/unbounded/);
  });
});

describe("a user's distribution", () => {
  const reference = stats.gamma(0.5);
  const positive = { support: [0, Infinity] };

  test.each(['pdf', 'logpdf', 'sf', 'logcdf'])('gets everything from its %s', (given) => {
    const d = stats.rvContinuous({ ...positive, [given]: reference[given] })();
    expectClose(d.pdf(2), reference.pdf(2), 1e-8);
    expectClose(d.cdf(0.01), reference.cdf(0.01));
    expectClose(d.sf(600), reference.sf(600));
    expectClose(d.isf(1e-200), reference.isf(1e-200));
  });

  test('gets moments, samples and a fit from its density', () => {
    const family = stats.rvContinuous({
      ...positive,
      shapes: { b: { above: 0 } },
      pdf: (x, b) => b / (1 + x) ** (b + 1),
    });
    const pareto = stats.pareto(4.5, { loc: -1 });
    expectClose(family(4.5).stats().kurtosis, pareto.stats().kurtosis);
    expectClose(family(4.5).entropy(), pareto.entropy());
    const data = family(4.5).rvs({ size: 500, seed: 7 }).data;
    expect(discrepancy(pareto, data)).toBeLessThan(1.95);
    const fixed = { floc: 0, fscale: 1 };
    expectClose(family.fit(data, fixed).b, stats.pareto.fit(data, { ...fixed, floc: -1 }).b, 1e-6);
    expect(() => family(1).mean()).toThrow(ConvergenceError);
  });

  test('may have narrow peaks far apart', () => {
    const [near, far] = [stats.norm({ scale: 0.001 }), stats.norm({ loc: 500, scale: 2 })];
    const d = stats.rvContinuous({ pdf: (x) => 0.25 * near.pdf(x) + 0.75 * far.pdf(x) })();
    expectClose(d.mean(), 375);
    expectClose(d.cdf(100), 0.25);
    expectClose(d.ppf(0.625), 500);
  });

  test('may be discrete with a heavy tail', () => {
    const d = stats.rvDiscrete({ support: [1, Infinity], pmf: (k) => 1 / (k * (k + 1)) })();
    expectClose(d.sf(9), 0.1);
    expectClose(d.sf(1e12), 1e-12);
    expect(d.ppf(0.895)).toBe(9);
    expect(() => d.mean()).toThrow(ConvergenceError);
  });

  test('may be a table of any values', () => {
    const d = stats.rvDiscrete({
      values: [
        [2.5, -1, 10],
        [0.5, 0.25, 0.25],
      ],
    })({ loc: 1 });
    expect(d.pmf([0, 3.5, 4, NaN]).toArray()).toEqual([0.25, 0.5, 0, NaN]);
    expect(d.cdf([-1, 0, 3.6, 11]).toArray()).toEqual([0, 0.25, 0.75, 1]);
    expect(d.ppf([0.25, 0.26, 1]).toArray()).toEqual([0, 3.5, 11]);
    expect([d.mean(), d.variance()]).toEqual([4.5, 16.125]);
    expectClose(d.entropy(), 1.5 * Math.LN2);
    expect(discrepancy(d, d.rvs({ size: 2000, seed: 8 }).data)).toBeLessThan(1.95);
  });
});

test('kstwo is continuous where its exact method gives way to the series', () => {
  const [d, edge] = [stats.kstwo(20000), 0.005];
  expectClose(d.cdf(edge * (1 + 1e-13)), d.cdf(edge * (1 - 1e-13)), 1e-8);
});

test("a distribution can be found by SciPy's name", () => {
  const named = (...args) => distributionNamed(new Call('test'), 'cdf', ...args);
  expect(String(named('weibull_min', [2, 1]))).toBe('weibullMin(c = 2, loc = 1, scale = 1)');
  expect(() => named('normal')).toThrow(/cdf must name one of the distributions/);
  expect(() => named('t')).toThrow(/args must be t's df, loc, scale/);
});

test('a bundle holds only the distributions that it imports', () => {
  function bundled(name) {
    const { outputFiles } = buildSync({
      stdin: { contents: `export { ${name} } from './src/stats/index.ts';`, resolveDir: '.' },
      bundle: true,
      format: 'esm',
      external: ['@tensorflow/*', 'node:*'],
      write: false,
    });
    return Object.keys(catalogue).filter((key) =>
      outputFiles[0].text.match(`(name: |Definition\\()"${key}"`),
    );
  }
  expect(bundled('gmean')).toEqual([]);
  expect(bundled('norm')).toEqual(['norm']);
  expect(bundled('erlang')).toEqual(['erlang']);
});

test('ncx2 has its normal limit where float64 cannot count the terms of its series', () => {
  for (const nc of [1e20, 4 ** 70, 4 ** 500]) {
    const far = stats.ncx2(5, nc);
    expect(far.pdf(nc) * Math.sqrt(8 * Math.PI * nc)).toBeCloseTo(1, 8);
    expect(far.sf(2)).toBeCloseTo(1, 8);
  }
});
