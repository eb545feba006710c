// Long arrays take other routes through the special functions than single numbers do.
import { configure, special, stats } from 'tensorstats';
import { applyTail } from '../../src/special/tail-table.js';
import { normals } from '../support/data.js';

const LONG = 5000;
const EDGES = [NaN, Infinity, -Infinity, 0, -0, 1, 1e308, -1e308, 1e-310, 1e160, -1e153];

function padded(values) {
  const long = new Float64Array(LONG);
  long.set(values);
  return long;
}

/** The largest relative error, in units that grow with the logarithm of a tail as its rounding does. */
function worstError(actual, expected, unit = (tail) => 1 - Math.log(tail)) {
  let worst = 0;
  expected.forEach((value, i) => {
    if (!Object.is(actual[i], value)) {
      worst = Math.max(worst, Math.abs(actual[i] / value - 1) / unit(value));
    }
  });
  return worst;
}

describe('the normal integrals of a long array', () => {
  // The values are mpmath's.
  test.each([
    [
      'erf',
      [1e-200, 0.3, -0.999, 1.001, 4.5],
      [
        1.1283791670955125e-200, 0.3286267594591274, -0.8422852702064969, 0.8431154854780762,
        0.9999999998033839,
      ],
    ],
    [
      'erfc',
      [-1.3, 0.1, 2.7, 9.9, 26.3],
      [
        1.9340079449406524, 0.887537083981715, 0.0001343327399405242, 1.5431200214053075e-44,
        8.590249058794049e-303,
      ],
    ],
    [
      'ndtr',
      [-37.1, -20.3, -5.7, -0.1, 3.3],
      [
        1.4047119663106221e-301, 6.429244467698346e-92, 5.990371401063528e-9, 0.460172162722971,
        0.9995165758576162,
      ],
    ],
    [
      'logNdtr',
      [-3000000000.0, -60.1, -1.1, 2.2, 27.3],
      [
        -4.5e18, -1811.020225037548, -1.997558846986297, -0.014001005759384578,
        -2.1207986243198492e-164,
      ],
    ],
  ])('%s keeps its digits far into the tails', (name, points, expected) => {
    expect(worstError(special[name](padded(points)).data, expected, () => 1)).toBeLessThan(1.2e-15);
    const atEdges = EDGES.map((x) => special[name](x));
    expect(worstError(special[name](padded(EDGES)).data, atEdges, () => 1)).toBeLessThan(1.2e-15);
  });

  test.each([
    ['norm', { loc: 1, scale: 0.5 }],
    ['lognorm', 0.5],
    ['halfnorm', {}],
    ['truncnorm', -1, 6],
    ['truncnorm', 3, Infinity],
    ['invgauss', 0.7],
  ])('%s gives what it does for numbers', (name, ...parameters) => {
    const distribution = stats[name](...parameters);
    const x = Float64Array.from(normals(LONG, 1, { offset: 2, scale: 2 }));
    for (const method of ['pdf', 'cdf', 'sf', 'logcdf', 'logsf']) {
      const f = distribution[method];
      expect(
        worstError(
          f(x).data,
          x.map((at) => f(at)),
          () => 1,
        ),
      ).toBeLessThan(1e-12);
    }
  });
});

describe('tables of tails', () => {
  const points = (offset, scale) =>
    Float64Array.of(...EDGES, ...normals(30_000, 2, { offset, scale }));

  test.each([
    ['t', [0.7], 0, 3],
    ['t', [12, { loc: -1, scale: 3 }], 0, 9],
    ['chi2', [1], 1, 2],
    ['gamma', [500], 500, 30],
    ['beta', [0.3, 2.5], 0.5, 0.4],
    ['f', [3, 40], 2, 2],
  ])('%s %j gives what it does for numbers', (name, parameters, offset, scale) => {
    const { cdf, sf } = stats[name](...parameters);
    const x = points(offset, scale);
    for (const f of [cdf, sf]) {
      expect(
        worstError(
          f(x).data,
          x.map((at) => f(at)),
        ),
      ).toBeLessThan(1e-14);
    }
  });

  test('the special functions take their shapes in order', () => {
    const x = points(0.5, 0.2);
    const expected = x.map((at) => special.betaincc(2, 7.5, at));
    expect(worstError(special.betaincc(2, [7.5], x).data, expected)).toBeLessThan(1e-14);
  });

  test('a smooth tail is called for few of the points', () => {
    const x = points(0, 1);
    let calls = 0;
    applyTail((at) => {
      calls++;
      return special.stdtr(5, at);
    }, x);
    expect(calls).toBeLessThan(x.length / 5);
  });

  test('steps and corners are not smoothed over', () => {
    const rough = (at) => Math.min(0.9, Math.max(0.1, at / 2)) + (at > 1.2499 ? 1e-9 : 0);
    const x = points(1, 0.5);
    const expected = x.map(rough);
    applyTail(rough, x);
    expect(worstError(x, expected)).toBeLessThan(1e-15);
  });
});

describe('the p-values of a long batch', () => {
  // Some of the statistics are not finite, on purpose.
  beforeAll(() => configure({ onWarning() {} }));

  test.each(['two-sided', 'less', 'greater'])(
    'are those of single t-tests: %s',
    async (alternative) => {
      const means = Float64Array.of(...EDGES, ...normals(LONG, 3, { scale: 1.5 }));
      for (const sizes of [
        [1.2, 2, 5, 8.9, 9, 40, 1e9, NaN],
        [9, 100],
      ]) {
        const n = means.map((_, i) => sizes[i % sizes.length]);
        const result = await stats.ttestIndFromStats(means, 1, n, 0, 1, n, { alternative });
        const expected = result.statistic.data.map((t, i) => {
          const lower = (at) => special.stdtr(result.df.data[i], at);
          return { 'two-sided': 2 * lower(-Math.abs(t)), less: lower(t), greater: lower(-t) }[
            alternative
          ];
        });
        expect(worstError(result.pvalue.data, expected)).toBeLessThan(1e-14);
      }
    },
  );
});
