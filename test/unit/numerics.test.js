import { ArgumentError, ConvergenceError, integrate, optimize, special } from 'tensorstats';

const { abs, cos, exp, log, PI, sin, sqrt } = Math;
const rosenbrock = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;

describe('quad', () => {
  test.each([
    ['a polynomial', (x) => x ** 30, 0, 1, 1 / 31],
    ['reversed limits', sin, PI, 0, -2],
    ['the whole line', (x) => 1 / (1 + x * x), -Infinity, Infinity, PI],
    ['a left tail', exp, -Infinity, 1, Math.E],
    ['a slow tail', (x) => x ** -1.1, 1, Infinity, 10],
    ['a strong singularity', (x) => log(x) * x ** -0.9, 0, 1, -100],
    ['two singular ends', (x) => 1 / sqrt(1 - x * x), -1, 1, PI],
    ['a singularity and a tail', (x) => exp(-x) * x ** -0.8, 0, Infinity, special.gamma(0.2)],
    ['a singularity inside', (x) => 1 / sqrt(abs(x - 0.3)), 0, 1, 2 * (sqrt(0.3) + sqrt(0.7))],
    ['a singularity just outside', (x) => 0.5 / sqrt(x + 1e-9), 0, 1, sqrt(1 + 1e-9) - sqrt(1e-9)],
    ['a jump near a third', (x) => Number(x < 0.3333), 0, 1, 0.3333],
    ['oscillation', (x) => cos(100 * x), 0, 10, sin(1000) / 100],
    ['a distant peak', (x) => exp(-((x - 900) ** 2)), -Infinity, Infinity, sqrt(PI), [890, 910]],
  ])('is within its error estimate for %s', (_, f, a, b, exact, points = null) => {
    const { value, error } = integrate.quad(f, a, b, { points });
    expect(abs(value - exact)).toBeLessThanOrEqual(error);
    expect(error).toBeLessThanOrEqual(1.49e-8 * Math.max(1, abs(exact)));
  });

  test.each([
    ['a logarithmic divergence', (x) => 1 / x, 0, 1],
    ['a power divergence', (x) => x ** -1.5, 0, 1],
    ['a pole', (x) => 1 / (x - 0.3), 0, 1],
    ['tails that cancel', (x) => x / (1 + x * x), -Infinity, Infinity],
    ['NaN', sqrt, -1, 1],
  ])('throws for %s', (_, f, a, b) => {
    expect(() => integrate.quad(f, a, b)).toThrow(ConvergenceError);
  });

  test('keeps to limit, and reports its best estimate', () => {
    expect(() => integrate.quad(abs, -1, 2, { limit: 3 })).toThrow(/best estimate is 2\.5|2\.49/);
  });
});

describe('nested integrals', () => {
  test('pass their variables in the order of SciPy', () => {
    const double = integrate.dblquad(
      (y, x) => x * y * y,
      0,
      2,
      0,
      (x) => x,
    );
    expect(double.value).toBeCloseTo(32 / 15, 12);
    const triple = integrate.tplquad(
      (z, y, x) => z * x,
      0,
      1,
      0,
      2,
      0,
      (x, y) => x + 2 * y,
    );
    expect(triple.value).toBeCloseTo(17 / 4, 12);
    const ranges = [(y, x) => [0, x + 2 * y], [0, 2], [0, 1]];
    expect(integrate.nquad((z, y, x) => z * x, ranges).value).toBeCloseTo(17 / 4, 12);
  });

  test('take options for each variable', () => {
    const opts = [(y) => ({ points: [y], limit: 1 }), {}];
    const { value } = integrate.nquad(
      (x, y) => abs(x - y),
      [
        [0, 1],
        [0, 1],
      ],
      { opts },
    );
    expect(value).toBeCloseTo(1 / 3, 12);
  });

  test('reach infinity and singular corners, and report an inner failure', () => {
    const bell = (y, x) => exp(-x * x - y * y);
    expect(integrate.dblquad(bell, 0, Infinity, -Infinity, Infinity).value).toBeCloseTo(PI / 2, 8);
    expect(integrate.dblquad((y, x) => 1 / sqrt(x * y), 0, 1, 0, 1).value).toBeCloseTo(4, 8);
    expect(() => integrate.dblquad((y) => 1 / y, 0, 1, 0, 1)).toThrow(ConvergenceError);
  });
});

describe('roots', () => {
  const cubic = (x) => x ** 3 - 2;

  test.each(['brentq', 'bisect'])('%s finds a root either way round, or at an end', (name) => {
    expect(optimize[name](cubic, 0, 3)).toBeCloseTo(Math.cbrt(2), 11);
    expect(optimize[name]((x) => 1e-200 * cubic(x), 3, 0)).toBeCloseTo(Math.cbrt(2), 11);
    expect(optimize[name](sin, 0, 1)).toBe(0);
    expect(() => optimize[name](cubic, 2, 3)).toThrow(/must differ in sign, but are 6 and 25/);
    expect(() => optimize[name](cubic, 0, 3, { maxiter: 2 })).toThrow(ConvergenceError);
  });

  test('brentq takes as few steps as in SciPy', () => {
    const result = optimize.brentq((x) => x * x - 2, 0, 2, { fullOutput: true });
    expect(result).toMatchObject({ iterations: 8, functionCalls: 9, converged: true });
  });

  test('newton converges faster with each derivative', () => {
    const [fprime, fprime2] = [(x) => 3 * x * x, (x) => 6 * x];
    const [secant, tangent, halley] = [{}, { fprime }, { fprime, fprime2 }].map((options) =>
      optimize.newton(cubic, 5, { ...options, fullOutput: true }),
    );
    for (const { root } of [secant, tangent, halley]) {
      expect(root).toBeCloseTo(Math.cbrt(2), 12);
    }
    expect(tangent.iterations).toBeLessThan(secant.iterations);
    expect(halley.iterations).toBeLessThan(tangent.iterations);
  });

  test('newton never takes a stalled step for a root', () => {
    expect(() => optimize.newton((x) => x ** 4 - x * x + 1, 0.001)).toThrow(ConvergenceError);
    expect(() => optimize.newton(cubic, 0, { fprime: (x) => 3 * x * x })).toThrow(/slope of 0/);
  });
});

describe('minima', () => {
  const valley = (x) => exp(x) - 30 * x;

  test.each([
    [{}],
    [{ method: 'Golden' }],
    [{ bracket: [9, 8] }],
    [{ bracket: [5, 3, -1] }],
    [{ bounds: [0, 10], options: { xatol: 1e-8 } }],
  ])('minimizeScalar finds one with %j', (options) => {
    const { x, fun } = optimize.minimizeScalar(valley, options);
    expect(x).toBeCloseTo(log(30), 6);
    expect(fun).toBe(valley(x));
  });

  test('minimize takes the same path as in SciPy', () => {
    const { x, nit, nfev } = optimize.minimize(rosenbrock, [-1.2, 1]);
    expect([nit, nfev]).toEqual([85, 159]);
    expect(x.get(0)).toBeCloseTo(1.0000220217835696, 10);
  });

  test('minimize keeps to bounds, from a start on them', () => {
    const bounds = [
      [null, 0.5],
      [0, null],
    ];
    const { x } = optimize.minimize(rosenbrock, [0.5, 2], { bounds, tol: 1e-9 });
    expect(x.get(0)).toBeCloseTo(0.5, 7);
    expect(x.get(1)).toBeCloseTo(0.25, 7);
  });

  test('minimize takes a simplex and a callback, and lends out only copies', () => {
    const seen = [];
    const options = {
      initialSimplex: [
        [0, 0],
        [2, 0],
        [0, 2],
      ],
      adaptive: true,
    };
    const result = optimize.minimize((x) => rosenbrock(x.splice(0)), [9, 9], {
      options,
      callback: (x) => seen.push(x.splice(0)),
    });
    expect(result.fun).toBeLessThan(1e-8);
    expect(seen.at(-1)).toEqual(result.x.toArray());
  });

  test('a search that finds none throws', () => {
    for (const search of [
      () => optimize.minimizeScalar((x) => x),
      () => optimize.minimizeScalar(valley, { options: { maxiter: 2 } }),
      () => optimize.minimizeScalar(() => NaN, { bounds: [0, 1] }),
      () => optimize.minimize(([x]) => -x, [1]),
      () => optimize.minimize(() => NaN, [1]),
      () => optimize.minimize(rosenbrock, [-1.2, 1], { options: { maxfev: 20 } }),
    ]) {
      expect(search).toThrow(ConvergenceError);
    }
  });
});

test.each([
  [/quad: func must be a function/, () => integrate.quad(1, 0, 1)],
  [/quad: func must return a number/, () => integrate.quad(async (x) => x, 0, 1)],
  [/quad: b must be a number/, () => integrate.quad(sin, 0, NaN)],
  [/quad: epsrel must be at least/, () => integrate.quad(sin, 0, 1, { epsabs: 0, epsrel: 0 })],
  [/dblquad: hfun must be a number/, () => integrate.dblquad(sin, 0, 1, 0, () => '1')],
  [/nquad: opts must be/, () => integrate.nquad(sin, [[0, 1]], { opts: [{}, {}] })],
  [/brentq: .*f\(-1\) is NaN/, () => optimize.brentq(log, -1, 2)],
  [/newton: fprime2 needs fprime/, () => optimize.newton(sin, 3, { fprime2: sin })],
  [/'bounded' needs bounds/, () => optimize.minimizeScalar(sin, { method: 'bounded' })],
  [/middle of bracket/, () => optimize.minimizeScalar(sin, { bracket: [0, 1, 3] })],
  [/minimize: method must be/, () => optimize.minimize(rosenbrock, [0, 0], { method: 'BFGS' })],
  [/minimize: bounds must be/, () => optimize.minimize(rosenbrock, [0, 0], { bounds: [[0, 1]] })],
])('bad arguments give %s', (message, run) => {
  expect(run).toThrow(ArgumentError);
  expect(run).toThrow(message);
});
