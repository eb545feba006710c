import { configure, stats } from 'tensorstats';

const PLACE = { loc: 170, scale: 8 };

const custom = {
  /** A uniform distribution whose shape is its upper end. */
  upTo: stats.rvContinuous({
    shapes: { top: { above: 0 } },
    support: (top) => [0, top],
    pdf: (_, top) => 1 / top,
  }),
  power: stats.rvContinuous({
    shapes: { a: { above: 0 } },
    support: [0, 1],
    pdf: (x, a) => a * x ** (a - 1),
  }),
  cutExpon: stats.rvContinuous({
    shapes: { b: { above: 0 } },
    support: (b) => [0, b],
    pdf: (x, b) => Math.exp(-x) / -Math.expm1(-b),
  }),
  logUniform: stats.rvContinuous({
    shapes: { a: { above: 0 }, b: { above: 'a' } },
    support: (a, b) => [a, b],
    pdf: (x, a, b) => 1 / x / Math.log(b / a),
  }),
  peaked: stats.rvContinuous({ logpdf: (x) => -Math.abs(x) - Math.LN2 }),
};

function logLikelihood(family, { loc, scale, ...shapes }, data) {
  const logs = family(...Object.values(shapes), { loc, scale }).logpdf(data).data;
  return logs.reduce((sum, log) => sum + log);
}

let previous;
beforeAll(() => (previous = configure({ onWarning: () => {} })));
afterAll(() => configure(previous));

describe.each(
  [
    ['truncnorm', [-1.5, 1]],
    ['truncnorm', [-1, 2], { floc: 170, fscale: 8 }],
    ['pareto', [0.15]],
    ['beta', [1, 3]],
    ['genpareto', [-0.6]],
    ['genpareto', [-1.5]],
    ['genextreme', [-2]],
    ['genextreme', [0.7]],
    ['triang', [0]],
    ['triang', [0.97]],
    ['gamma', [1.1]],
    ['weibullMin', [0.6]],
    ['lognorm', [3]],
    ['upTo', [3], { floc: 170, fscale: 8 }],
    ['upTo', [3]],
    ['power', [2]],
    ['cutExpon', [2]],
    ['logUniform', [1, 20], { floc: 170, fscale: 8 }],
  ].map(([name, shapes, fixed = {}]) => [name, shapes, fixed]),
)('a fit of %s %j with %j', (name, shapes, fixed) => {
  test.each([60, 2000])('is at least as likely as the truth, for %d values', (size) => {
    const family = custom[name] ?? stats[name];
    const data = family(...shapes, PLACE).rvs({ size, seed: 11 });
    expect(logLikelihood(family, family.fit(data, fixed), data)).toBeGreaterThan(
      logLikelihood(family, { ...shapes, ...PLACE }, data),
    );
  });
});

test.each([
  ['truncnorm', [-1.5, 1]],
  ['cutExpon', [2]],
  ['upTo', [3]],
])('a fit of %s puts its ends on the outermost values', (name, shapes) => {
  const family = custom[name] ?? stats[name];
  const { data } = family(...shapes, PLACE).rvs({ size: 200, seed: 12 });
  const { loc, scale, ...found } = family.fit(data);
  const { low, high } = family(...Object.values(found), { loc, scale }).support();
  expect(low).toBeCloseTo(Math.min(...data), 9);
  expect(high).toBeCloseTo(Math.max(...data), 9);
});

test('a fit of triang has the best of all modes', () => {
  const { data } = stats.triang(0.3).rvs({ size: 40, seed: 13 });
  const best = logLikelihood(stats.triang, stats.triang.fit(data), data);
  for (let fc = 0; fc <= 1; fc += 0.05) {
    expect(best).toBeGreaterThanOrEqual(
      logLikelihood(stats.triang, stats.triang.fit(data, { fc }), data),
    );
  }
});

describe('a fit of many values', () => {
  const { data } = stats.gamma(3, { loc: 5, scale: 2 }).rvs({ size: 20000, seed: 14 });

  test('solves the likelihood equations of all of them', () => {
    const { a, loc, scale } = stats.gamma.fit(data);
    const meanOf = (f) => data.reduce((sum, x) => sum + f((x - loc) / scale), 0) / data.length;
    expect(meanOf((z) => z / a)).toBeCloseTo(1, 6);
    expect(meanOf((z) => (a - 1) / z)).toBeCloseTo(1, 6);
  });

  test('evaluates the density only a few times for each', () => {
    let calls = 0;
    const counted = stats.rvContinuous({
      logpdf(x) {
        calls++;
        return -x - Math.exp(-x);
      },
      ppf: (q) => -Math.log(-Math.log(q)),
    });
    expect(counted.fit(data).scale).toBeCloseTo(stats.gumbelR.fit(data).scale, 6);
    expect(calls).toBeLessThan(3 * data.length);
  });

  test('goes through them all if the density has a corner', () => {
    const odd = data.subarray(0, 3001);
    expect(custom.peaked.fit(odd).loc).toBeCloseTo(stats.median(odd), 6);
  });
});
