import { stats } from 'tensorstats';
import answers from '../fixtures/seeded/answers.json';
import { normals } from '../support/data.js';
import { seededCalls } from '../support/seeded-calls.js';

describe('seeds', () => {
  test.each(seededCalls(stats))('%s gives the numbers that it always has', async (name, call) => {
    // `Math.log` and its kin may differ in the last digit from one processor to another.
    const rounded = (values) => values.map((value) => value.toPrecision(13));
    expect(rounded(await call())).toEqual(rounded(answers[name]));
  });

  test('a statistic may keep its resamples, and gets the same ones as stats.mean', async () => {
    const x = Float64Array.from(normals(50, 1));
    const kept = [];
    const keeping = (resamples, options) => {
      kept.push([resamples, resamples.data.slice()]);
      return stats.mean(resamples, options);
    };
    const options = { seed: 1, nResamples: 40, batch: 7 };
    const direct = await stats.bootstrap([x], stats.mean, options);
    expect(JSON.stringify(await stats.bootstrap([x], keeping, options))).toBe(
      JSON.stringify(direct),
    );
    kept.forEach(([resamples, copy]) => expect(resamples.data).toEqual(copy));
  });
});
