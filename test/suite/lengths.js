// A length of 1 along the sample axis is a mistake wherever each observation needs an entry of its own.
import { stats } from 'tensorstats';
import { assertThrows } from '../support/check.js';

const X = [3, 5, 9, 14];
const PAIRED = [
  'pearsonr',
  'pointbiserialr',
  'spearmanr',
  'kendalltau',
  'linregress',
  'theilslopes',
];
const UNEQUAL = /must have the same length along axis 0/;

export default (test) => {
  for (const name of PAIRED) {
    test(`${name} stretches neither of a pair`, async (t) => {
      const [x, one] = [t.array(X), t.array([4])];
      await assertThrows(() => stats[name](x, one, { axis: 0 }), UNEQUAL);
      await assertThrows(() => stats[name](one, x, { axis: 0 }), UNEQUAL);
      await assertThrows(() => stats[name](x, 4, { axis: 0 }), UNEQUAL);
      const column = t.array(X, [4, 1]);
      await assertThrows(() => stats[name](column, x, { axis: null }), /must have the same/);
    });
  }

  test('friedmanchisquare stretches no treatment', async (t) => {
    await assertThrows(() => stats.friedmanchisquare([t.array(X), X, [4]]), UNEQUAL);
  });

  test('weights stretch no sample, and a list of one weight is not repeated', async (t) => {
    for (const weigh of [
      (a, uWeights) => stats.wassersteinDistance(a, [0, 5], { uWeights }),
      (a, vWeights) => stats.energyDistance([0, 5], a, { vWeights }),
      (a, weights) => stats.histogram(a, { weights }),
      (a, weights) => stats.cumfreq(a, { weights }),
      (a, weights) => stats.relfreq(a, { weights }),
      (a, values) => stats.binnedStatistic(a, values),
    ]) {
      await assertThrows(() => weigh(t.array([3]), X), UNEQUAL);
      await assertThrows(() => weigh(t.array(X), [3]), UNEQUAL);
    }
    await assertThrows(() => stats.gaussianKde(X, { weights: [3] }), /one for each observation/);
  });

  test(
    'pairs and weights are still shared between slices',
    async (t) => {
      const rows = t.array([X, X.map((x) => -x)]);
      await t.close((await stats.pearsonr(rows, X, { axis: 1 })).statistic, [1, -1]);
      const shared = { axis: 1, uWeights: [1, 0, 0, 1], vWeights: 2 };
      await t.close(stats.wassersteinDistance(rows, [1], shared), [7.5, 9.5]);
    },
    { on: 'cpus' },
  );
};
