import { configure, ConvergenceError, integrate } from 'tensorstats';

const { abs, exp, log, PI, sqrt } = Math;

/** A bell of area 1. */
const bell =
  (centre, width = 1) =>
  (x) =>
    exp(-(((x - centre) / width) ** 2)) / width / sqrt(PI);

describe('quad finds the mass of', () => {
  test.each([
    ['a bell far from the finite limit', bell(0), -Infinity, 45, 1],
    ['a bell far from both 0 and the limit', bell(1234.567), 3, Infinity, 1],
    ['a bell far out on the whole line', bell(-98765.4), -Infinity, Infinity, 1],
    ['a bell just inside a distant limit', bell(1e6 + 30), 1e6, Infinity, 1],
    ['a bell in a huge range', bell(0), -1e15, 3e17, 1],
    ['a very narrow bell', bell(0, 1e-30), -Infinity, Infinity, 1],
    ['a very wide bell', bell(0, 1e40), -Infinity, Infinity, 1],
    ['a needle in a short range', bell(0.3217, 1e-4), 0, 1, 1],
    ['two bells', (x) => bell(100)(x) - 3 * bell(-3000, 5)(x), Infinity, -Infinity, 2],
    ['a bell on a tail', (x) => 1 / (1 + x * x) + bell(500)(x), -Infinity, Infinity, PI + 1],
    ['a power over many decades', (x) => x ** -2, 1, 1e10, 1 - 1e-10],
    ['a tail from far out', (x) => x ** -1.1, 1e6, Infinity, 10 * 1e6 ** -0.1],
    ['a hyperbola', (x) => 1 / x, 1, 1e100, log(1e100)],
    ['a pole in a huge range', (x) => exp(-x) / sqrt(x), 0, 1e12, sqrt(PI)],
    ['a window', (x) => Number(abs(x - 33.3) < 0.7), -1e6, 1e6, 1.4],
    ['a step just past the centre', (x) => Number(x < 0.5004), 0, 1, 0.5004],
  ])('%s', (_, f, a, b, exact) => {
    expect(abs(integrate.quad(f, a, b).value / exact - 1)).toBeLessThan(3e-8);
  });
});

test.each([
  ['a constant', () => 1e-30],
  ['a hyperbola', (x) => 1 / x],
  ['a hyperbola whose formula overflows', (x) => x ** 3 / (1 + x ** 4)],
])('quad throws for the endless tail of %s', (_, f) => {
  expect(() => integrate.quad(f, 1, Infinity)).toThrow(ConvergenceError);
});

test('the scan survives a function that throws far out', () => {
  function guarded(x) {
    if (x > 1e9) {
      throw new RangeError('too large');
    }
    return exp(-x);
  }
  expect(integrate.quad(guarded, 0, Infinity).value).toBeCloseTo(1, 9);
});

test('quad warns when it finds nothing in a wide range', () => {
  const onWarning = jest.fn();
  const previous = configure({ onWarning });
  integrate.quad(() => 0, 0, 1);
  integrate.quad(bell(PI * 1e11), 0, Infinity);
  configure(previous);
  expect(onWarning.mock.calls.map(([{ message }]) => message)).toEqual([
    expect.stringMatching(/0 wherever/),
  ]);
});

test.each([
  [0, 0, -Infinity, 45],
  [100, -213, -Infinity, Infinity],
  [3, 4, -1e5, 1e5],
])('dblquad finds a bell at (%d, %d) from %d to %d', (p, q, a, b) => {
  const [alongX, alongY] = [bell(p), bell(q)];
  expect(integrate.dblquad((y, x) => alongX(x) * alongY(y), a, b, a, b).value).toBeCloseTo(1, 7);
});

test('tplquad finds a bell far from its finite limit', () => {
  const f = bell(0);
  expect(integrate.tplquad((z, y, x) => f(y) * z * x, 0, 2, -Infinity, 45, 0, 2).value).toBeCloseTo(
    4,
    7,
  );
});
