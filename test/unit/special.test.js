import fc from 'fast-check';
import { ArgumentError, constants, LimitError, special } from 'tensorstats';

const RUNS = { seed: 1, numRuns: 300 };
const logUniform = (from, to) =>
  fc.integer({ min: from * 1000, max: to * 1000 }).map((e) => 10 ** (e / 1000));
const expectRatio = (actual, expected, tolerance) =>
  expect(Math.abs(actual / expected - 1)).toBeLessThan(tolerance);

describe('special', () => {
  const shape = logUniform(0, 5);
  const tail = logUniform(-200, -0.1);

  // The values are mpmath's.
  test.each([
    ['gamma', [171.62], 1.7576826789978127e308],
    ['gamma', [-171.0001], 8.053756139473323e-306],
    ['gamma', [-171.5], 1.9316265431712e-310],
    ['factorial', [170.62], 1.7576826789978127e308],
    ['betaln', [1e308, 1e308], -1.3862943611198907e308],
    ['comb', [1e200, 1.5], 7.52252778063675e299],
  ])('%s of %j is in range, though steps towards it are not', (name, args, expected) => {
    expectRatio(special[name](...args), expected, 1e-12);
  });

  test('gamma leaves the range where it should', () => {
    expect(special.gamma([171.625, 1e9, -190.5, -1000.5, -172]).toArray()).toEqual([
      Infinity,
      Infinity,
      -0,
      -0,
      NaN,
    ]);
  });

  test('factorial extends to negative numbers as it is told', () => {
    expect(special.factorial([-1, -0.5, 3], { extend: 'zero' }).toArray()).toEqual([0, 0, 6]);
    expectRatio(special.factorial(-0.5, { extend: 'complex' }), Math.sqrt(Math.PI), 1e-15);
    expect(() => special.factorial(3, { extend: 'complex', exact: true })).toThrow(ArgumentError);
  });

  test.each([
    ['gammainc', 'gammaincinv', [shape]],
    ['gammaincc', 'gammainccinv', [shape]],
    ['betainc', 'betaincinv', [logUniform(0, 3), shape]],
    ['fdtr', 'fdtri', [logUniform(0.5, 5), shape]],
    ['stdtr', 'stdtrit', [shape]],
  ])('%s undoes %s', (forward, inverse, shapes) => {
    const property = fc.property(fc.tuple(...shapes), tail, (parameters, p) => {
      expectRatio(special[forward](...parameters, special[inverse](...parameters, p)), p, 1e-10);
    });
    fc.assert(property, RUNS);
  });

  test('the tails of the beta function add up to 1, whatever the shapes', () => {
    const anyShape = logUniform(-30, 30);
    const property = fc.property(anyShape, anyShape, logUniform(-30, 0), (a, b, x) => {
      expectRatio(special.betainc(a, b, x) + special.betaincc(a, b, x), 1, 1e-12);
    });
    fc.assert(property, RUNS);
  });

  test('exact counts are bigints', () => {
    expect(special.factorial(25n, { exact: true })).toBe(15511210043330985984000000n);
    expect([0, -1].map((n) => special.factorial(n, { exact: true }))).toEqual([1n, 0n]);
    expect(special.comb(100, 50, { exact: true })).toBe(100891344545564193334812497256n);
    expect(special.comb(10n ** 20n, 2, { exact: true })).toBe(5n * 10n ** 39n - 5n * 10n ** 19n);
    expect(special.comb(10, 3, { exact: true, repetition: true })).toBe(220n);
    expect(special.comb(3, 4, { exact: true })).toBe(0n);
  });

  test('counts that a number can hold are exact', () => {
    for (let k = 0; k <= 56; k++) {
      expect(BigInt(special.comb(56, k))).toBe(special.comb(56, k, { exact: true }));
    }
    expect(special.factorial(18)).toBe(6402373705728000);
  });

  test('bad input is refused', () => {
    expect(() => special.erf('1')).toThrow(/erf: x must be/);
    expect(() => special.stdtr(3)).toThrow(/stdtr: t must be/);
    expect(() => special.comb(5.5, 2, { exact: true })).toThrow(ArgumentError);
    expect(() => special.factorial(1e9, { exact: true })).toThrow(LimitError);
  });
});

describe('constants', () => {
  const c = constants;

  test('named constants are those of the table', () => {
    const names = {
      c: 'speed of light in vacuum',
      mu0: 'vacuum mag. permeability',
      epsilon0: 'vacuum electric permittivity',
      h: 'Planck constant',
      hbar: 'reduced Planck constant',
      G: 'Newtonian constant of gravitation',
      g: 'standard acceleration of gravity',
      e: 'elementary charge',
      R: 'molar gas constant',
      alpha: 'fine-structure constant',
      NA: 'Avogadro constant',
      k: 'Boltzmann constant',
      sigma: 'Stefan-Boltzmann constant',
      Wien: 'Wien wavelength displacement law constant',
      Rydberg: 'Rydberg constant',
      mE: 'electron mass',
      mP: 'proton mass',
      mN: 'neutron mass',
      u: 'atomic mass constant',
      eV: 'electron volt',
    };
    for (const [name, key] of Object.entries(names)) {
      expectRatio(c[name], c.physicalConstants[key].value, 1e-15);
    }
  });

  test('units follow from their definitions', () => {
    for (const [value, definition] of [
      [c.golden ** 2, c.golden + 1],
      [c.mile, 5280 * 12 * c.inch],
      [c.acre, 43560 * c.foot ** 2],
      [c.barrel, 42 * 231 * c.inch ** 3],
      [c.troyPound, (5760 / 7000) * c.pound],
      [c.psi, (c.pound * c.g) / c.inch ** 2],
      [c.horsepower, 550 * c.foot * c.lbf],
      [c.Btu, (c.calorieIT * c.degreeFahrenheit * c.pound) / c.gram],
      [c.parsec, c.au / c.arcsec],
      [c.lightYear, c.c * c.JulianYear],
      [c.knot, c.nauticalMile / c.hour],
      [c.quetta * c.quecto, c.yobi / c.kibi ** 8],
    ]) {
      expectRatio(value, definition, 1e-15);
    }
  });

  test('unknown names are refused, with a hint', () => {
    expect(() => c.value('planck constant')).toThrow(/value: key .*"Planck constant"/);
    expect(() => c.unit('toString')).toThrow(ArgumentError);
    expect(() => c.convertTemperature(1, 'C', 'Delisle')).toThrow(/newScale must be one of/);
  });
});
