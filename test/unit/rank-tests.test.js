import fc from 'fast-check';
import { configure, stats } from 'tensorstats';
import { normals } from '../support/data.js';

const SETTINGS = { seed: 6, numRuns: 40 };
const OPPOSITE = { 'two-sided': 'two-sided', less: 'greater', greater: 'less' };
const alternatives = fc.constantFrom(...Object.keys(OPPOSITE));
const value = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -999, max: 999 }));
const pairs = fc
  .array(fc.tuple(value, value), { minLength: 3, maxLength: 20 })
  .map((points) => [points.map(([x]) => x), points.map(([, y]) => y)]);

let previous;
beforeAll(() => {
  previous = configure({ onWarning() {} });
});
afterAll(() => configure(previous));

function expectSameProbability(p, q) {
  if (Number.isNaN(p)) {
    expect(q).toBeNaN();
  } else {
    expect(p).toBeGreaterThanOrEqual(0);
    expect(p).toBeLessThanOrEqual(1);
    expect(q).toBeCloseTo(p, 12);
  }
}

test.each(['wilcoxon', 'mannwhitneyu', 'ranksums', 'brunnermunzel', 'mood'])(
  '%s keeps p when the samples and the alternative are swapped',
  (name) =>
    fc.assert(
      fc.asyncProperty(pairs, alternatives, async ([x, y], alternative) => {
        const forth = await stats[name](x, y, { alternative });
        const back = await stats[name](y, x, { alternative: OPPOSITE[alternative] });
        expectSameProbability(forth.pvalue, back.pvalue);
      }),
      SETTINGS,
    ),
);

test.each(['spearmanr', 'kendalltau'])(
  '%s keeps p when one variable and the alternative are reversed',
  (name) =>
    fc.assert(
      fc.asyncProperty(pairs, alternatives, async ([x, y], alternative) => {
        const forth = await stats[name](x, y, { alternative });
        const negated = y.map((entry) => -entry);
        const back = await stats[name](negated, x, { alternative: OPPOSITE[alternative] });
        expectSameProbability(forth.pvalue, back.pvalue);
      }),
      SETTINGS,
    ),
);

describe('under the null hypothesis', () => {
  const shape = [20_000, 30];
  const [x, y, z] = [1, 2, 3].map((seed) => ({ data: normals(shape[0] * shape[1], seed), shape }));
  const ofTwo = ['wilcoxon', 'mannwhitneyu', 'ranksums', 'brunnermunzel', 'ansari', 'mood'];

  test.each([
    ...[...ofTwo, 'spearmanr', 'kendalltau'].map((name) => [name, [x, y]]),
    ...['kruskal', 'friedmanchisquare'].map((name) => [name, [[x, y, z]]]),
  ])('%s rejects 5%% of 20,000 slices', async (name, samples) => {
    const { pvalue } = await stats[name](...samples, { axis: 1 });
    const rate = pvalue.data.filter((p) => p <= 0.05).length / shape[0];
    // Three standard errors are 0.005, and the statistics are discrete.
    expect(Math.abs(rate - 0.05)).toBeLessThan(0.008);
  });
});
