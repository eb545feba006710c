import { where } from '#kernels/formula/expr.js';
import { assertEqual } from '../support/check.js';
import { normals, range } from '../support/data.js';
import { runFormula } from '../support/evaluate.js';

const EDGES = [0, 1, -1, 0.5, -2, 3, Infinity, -Infinity, NaN];
const spread = (scale) => [
  ...EDGES,
  ...normals(200, 1, { scale }),
  ...normals(20, 2, { scale: 1e-9 }),
];
const MAGNITUDES = [...spread(2), ...range(70).map((k) => Math.fround(1.3 * 10 ** (k - 35)))];

const UNARY = {
  sqrt: MAGNITUDES,
  log: [...MAGNITUDES, ...normals(50, 3, { offset: 1, scale: 1e-4 })],
  log1p: MAGNITUDES,
  exp: [...spread(20), 800, -800],
  expm1: spread(1),
  sin: spread(100),
  cos: spread(100),
  floor: spread(5),
};

const BINARY = {
  div: (a, b) => a / b,
  pow: (a, b) => (a === 1 ? 1 : a ** b),
  atan2: Math.atan2,
  atMost: Math.min,
  atLeast: Math.max,
  lt: (a, b) => Number(a < b),
  ge: (a, b) => Number(a >= b),
  eq: (a, b) => Number(a === b),
};

export default (test) => {
  const limits = (t, floor = 0) => ({ tolerance: t.onHost ? 2e-15 : 1e-6, floor });

  for (const [name, values] of Object.entries(UNARY)) {
    test(`${name} is accurate, and right at the edges`, async (t) => {
      const result = runFormula(t, (x) => x[name](), [values]);
      await t.close(result, [values.map(Math[name])], limits(t));
    });
  }

  for (const [name, reference] of Object.entries(BINARY)) {
    test(`${name} broadcasts, and is right at the edges`, async (t) => {
      const bases = name === 'pow' ? [0, 1, 0.5, -2, 3, Infinity, NaN] : EDGES;
      const others = name === 'pow' ? [0, 1, -1, 0.5, -2, 3, NaN] : EDGES;
      const result = runFormula(
        t,
        (a, b) => a[name](b),
        bases.map((a) => [a]),
        [others],
      );
      await t.close(
        result,
        bases.map((a) => others.map((b) => reference(a, b))),
        limits(t),
      );
    });
  }

  test(
    'log and exp reach the ends of the float64 range',
    async (t) => {
      const values = [5e-324, 1e-310, Number.MAX_VALUE];
      await t.close(
        runFormula(t, (x) => x.log(), [values]),
        [values.map(Math.log)],
        limits(t),
      );
      await t.close(
        runFormula(t, (x) => x.exp(), [[709.7, -708]]),
        [[709.7, -708].map(Math.exp)],
        limits(t),
      );
    },
    { on: 'host' },
  );

  test('where ignores a NaN in the other branch', async (t) => {
    await assertEqual(
      runFormula(t, (x) => where(x.isNaN(), 7, x), [[1, NaN]]),
      [[1, 7]],
    );
  });

  test('a formula can read more arrays than a shader can bind', async (t) => {
    const matrices = range(20).map((k) => [[k, 2 * k]]);
    const total = runFormula(t, (...xs) => xs.reduce((a, b) => a.add(b)).sum(), ...matrices);
    await assertEqual(total, [[570]]);
  });
};
