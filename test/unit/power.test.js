import fc from 'fast-check';
import { configure, optimize, stats } from 'tensorstats';

const X = [1, 2, 7, 3, 2.5];

test("boxcox gives an optimizer SciPy's negated log-likelihood, and takes its answer", async () => {
  const logs = X.map(Math.log);
  const atZero = logs.reduce((a, b) => a + b) + (X.length / 2) * Math.log(stats.variance(logs));
  const optimizer = (objective) => {
    expect(objective(0)).toBeCloseTo(atZero, 12);
    return optimize.minimizeScalar(objective, { bounds: [1, 2], method: 'bounded' });
  };
  expect((await stats.boxcox([...X, NaN], { optimizer, nanPolicy: 'omit' })).lmbda).toBeCloseTo(
    1,
    4,
  );
  await expect(stats.boxcox(X, { optimizer: () => 1 })).rejects.toThrow('optimizer must return');
});

test('the interval is a point at alpha 1, and everything at alpha 0', async () => {
  const { lmbda, interval } = await stats.boxcox(X, { alpha: 1 });
  expect(interval).toEqual({ low: lmbda, high: lmbda });
  expect((await stats.boxcox(X, { alpha: 0 })).interval).toEqual({
    low: -Infinity,
    high: Infinity,
  });
});

test('with lmbda the result is the array, and errors are thrown; without it they reject', async () => {
  const given = stats.boxcox([1, 4, 9], { lmbda: 0.5, alpha: 0.05, mask: [false, true, false] });
  expect(given.toArray()).toEqual([0, NaN, expect.closeTo(4, 14)]);
  expect(() => stats.yeojohnson(X, { lmbda: 1, axis: 1 })).toThrow('axis 1 is out of range');
  await expect(stats.yeojohnson(X, { lmbda: null, axes: 1 })).rejects.toThrow('unknown option');
});

test('empty input gives empty results, and an abort rejects', async () => {
  const { transformed, lmbda } = await stats.yeojohnson([]);
  expect([transformed.shape, lmbda]).toEqual([[0], NaN]);
  expect((await stats.boxcox({ data: [], shape: [3, 0] })).lmbda.shape).toEqual([0]);
  const controller = new AbortController();
  const options = {
    signal: controller.signal,
    onProgress: () => controller.abort(new Error('stopped')),
  };
  await expect(stats.boxcox(X, options)).rejects.toThrow('stopped');
});

test("Box-Cox's lambda ignores the unit, and Yeo-Johnson's mirrors with the data", async () => {
  const previous = configure({ onWarning() {} });
  const sample = fc.uniqueArray(fc.integer({ min: 1, max: 999 }), { minLength: 8, maxLength: 20 });
  const property = fc.asyncProperty(sample, async (x) => {
    const scaled = (await stats.boxcox([x, x.map((value) => value / 1e5)], { axis: 1 })).lmbda;
    expect(scaled.get(1)).toBeCloseTo(scaled.get(0), 10);
    const mixed = x.map((value) => (value - 300) / 50);
    const mirrored = (await stats.yeojohnson([mixed, mixed.map((value) => -value)], { axis: 1 }))
      .lmbda;
    expect(mirrored.get(0) + mirrored.get(1)).toBeCloseTo(2, 10);
  });
  await fc.assert(property, { seed: 6, numRuns: 10 }).finally(() => configure(previous));
});
