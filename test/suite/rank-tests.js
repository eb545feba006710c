import * as tf from '@tensorflow/tfjs';
import { LimitError, stats } from 'tensorstats';
import { assert, assertEqual, assertThrows } from '../support/check.js';
import { normals, range, toRows } from '../support/data.js';

const OF_PAIRS = ['wilcoxon', 'spearmanr', 'kendalltau', 'theilslopes'];
const OF_TWO = [...OF_PAIRS, 'mannwhitneyu', 'ranksums', 'brunnermunzel', 'ansari', 'mood'];
const OF_MANY = ['kruskal', 'friedmanchisquare', 'fligner', 'medianTest'];
/** Each test as a function of a list of samples. */
const TESTS = [
  ...OF_TWO.map((name) => [name, ([x, y], options) => stats[name](x, y, options)]),
  ...OF_MANY.map((name) => [name, stats[name]]),
];

const LENGTH = 16;

/** Slices that are plain, tied, short, short and tied, constant, of one value, and empty. */
function awkwardSlices(seed) {
  const [plain] = toRows(normals(LENGTH, seed), LENGTH);
  const tied = plain.map((x) => Math.round(2 * x) + 0);
  const first = (count, values) => values.map((x, i) => (i < count ? x : NaN));
  const constant = plain.map(() => 1);
  return [plain, tied, first(7, plain), first(9, tied), constant, first(1, plain), first(0, plain)];
}

/** The fields that have one number for each slice, at one of them. */
function sliceOf(result, row) {
  const fields = Object.entries(result).filter(([key]) => key !== 'table');
  return Object.fromEntries(fields.map(([key, values]) => [key, values.get(row)]));
}

function discordantPairs(x, y) {
  let count = 0;
  for (let j = 0; j < x.length; j++) {
    for (let i = 0; i < j; i++) {
      count += Number((x[i] - x[j]) * (y[i] - y[j]) < 0);
    }
  }
  return count;
}

export default (test) => {
  for (const [name, run] of TESTS) {
    test(
      `${name} gives each slice of a batch what it gives it alone`,
      async (t) => {
        const samples = [1, 2, 3].map(awkwardSlices);
        const arrays = samples.map((sample) => t.array(sample));
        const omitted = await run(arrays, { axis: 1, nanPolicy: 'omit' });
        await assertEqual(t.warnings.length, 1);
        const mask = samples[0].map((row) => row.map(Number.isNaN));
        const masked = await run(arrays, { axis: 1, mask });
        const propagated = await run(arrays, { axis: 1 });
        for (const row of mask.keys()) {
          const present = samples.map((sample) => sample[row].filter((x) => !Number.isNaN(x)));
          const alone = await run(present);
          await t.close(alone, sliceOf(omitted, row));
          await t.close(alone, sliceOf(masked, row));
          const values = sliceOf(propagated, row);
          if (mask[row].includes(true)) {
            assert(Object.values(values).every(Number.isNaN), `slice ${row} is not NaN`);
          } else {
            await t.close(alone, values);
          }
        }
        await assertThrows(() => run(arrays, { axis: 1, nanPolicy: 'raise' }), /contains NaN/);
      },
      { on: name === 'wilcoxon' ? 'all' : 'cpus' },
    );
  }

  test(
    'empty batches and empty slices give empty results and NaN',
    async (t) => {
      const [noSlices, noValues] = [t.array([], [0, 4]), t.array([], [2, 0])];
      for (const [name, run] of TESTS) {
        const key = name === 'theilslopes' ? 'slope' : 'pvalue';
        const result = (x) => run([x, x, x], { axis: 1 });
        await assertEqual((await result(noSlices))[key], [], name);
        await assertEqual((await result(noValues))[key], [NaN, NaN], name);
      }
    },
    { on: 'cpus' },
  );

  test(
    'the inputs may be disposed as soon as the call returns',
    async (t) => {
      const samples = [1, 2, 3].map((seed) => Array.from(normals(9, seed)));
      for (const [name, run] of TESTS) {
        const tensors = samples.map((sample) => tf.tensor(sample));
        const pending = run(tensors);
        tf.dispose(tensors);
        await t.close(await pending, await run(samples), {}, name);
      }
      for (const run of [stats.pageTrendTest, stats.spearmanr]) {
        const table = tf.tensor(samples);
        const pending = run(table);
        table.dispose();
        await t.close(await pending, await run(samples));
      }
    },
    { on: 'cpu' },
  );

  test(
    'exact p-values keep their tails',
    async (t) => {
      const upTo = (n, from = 1) => t.array(range(n).map((i) => i + from));
      const exact = { method: 'exact', alternative: 'greater' };
      const factorial = (n) => range(n).reduce((product, i) => product * (i + 1), 1);
      await assertEqual((await stats.wilcoxon(upTo(55), exact)).pvalue, 2 ** -55);
      await t.close(await stats.mannwhitneyu(upTo(60, 100), upTo(60), exact), {
        pvalue: factorial(60) ** 2 / factorial(120),
      });
      await t.close(await stats.kendalltau(upTo(99), upTo(99)), { pvalue: 2 / factorial(99) });
      const ascending = t.array(range(12).map(() => range(8)));
      await t.close(await stats.pageTrendTest(ascending), { pvalue: factorial(8) ** -12 });
    },
    { on: 'cpus' },
  );

  test('rank sums are exact where float32 could not add them', async (t) => {
    const n = 9001;
    const x = range(n);
    const y = x.map((i) => i + n - 2);
    await assertEqual((await stats.mannwhitneyu(t.array(x), t.array(y))).statistic, 2);
  });

  test('kendalltau counts the discordant pairs of a long slice', async (t) => {
    const n = 1500;
    const x = range(n);
    const y = x.map((i) => (i * 377) % n);
    const { statistic } = await stats.kendalltau(t.array(x), t.array(y));
    const expected = 1 - (4 * discordantPairs(x, y)) / (n * (n - 1));
    await t.close(statistic, expected, { tolerance: 1e-12 });
  });

  test(
    'a row too long for the cache is ranked like a short one',
    async (t) => {
      const n = 3 * 47_001;
      const values = range(n).map((i) => (i % 1000 === 1 ? NaN : ((i * 7919) % n) % 47_001));
      const below = new Array(47_002).fill(0);
      values.filter((x) => x >= 0).forEach((x) => below[x + 1]++);
      below.forEach((_, x) => (below[x] += below[x - 1] ?? 0));
      const ranks = (method) => stats.rankdata(t.array(values), { method, nanPolicy: 'omit' });
      const expected = (rank) => values.map((x) => (x >= 0 ? rank(x) : NaN));
      await assertEqual(
        ranks('max'),
        expected((x) => below[x + 1]),
      );
      await assertEqual(
        ranks('average'),
        expected((x) => (below[x] + below[x + 1] + 1) / 2),
      );
    },
    { on: 'cpus' },
  );

  test(
    'theilslopes selects from a long series what it finds by sorting',
    async (t) => {
      const noise = normals(300, 5);
      for (const y of [Array.from(noise), Array.from(noise, (x, i) => Math.round(x + i / 99))]) {
        const padded = range(2100).map((i) => y[i] ?? NaN);
        const selected = await stats.theilslopes(t.array(padded), { nanPolicy: 'omit' });
        await t.close(selected, await stats.theilslopes(y), { floor: 0 });
      }
    },
    { on: 'cpus' },
  );

  test(
    'pageTrendTest takes a stack of tables, along any axes, and drops incomplete subjects',
    async (t) => {
      const tables = [1, 2].map((seed) => toRows(normals(13 * 4, seed), 4));
      tables[1][3][2] = NaN;
      const alone = [
        await stats.pageTrendTest(tables[0]),
        await stats.pageTrendTest(tables[1].filter((_, subject) => subject !== 3)),
      ];
      const expected = {
        statistic: alone.map(({ statistic }) => statistic),
        pvalue: alone.map(({ pvalue }) => pvalue),
        method: ['asymptotic', 'exact'],
      };
      const turned = range(4).map((j) => tables.map((table) => table.map((row) => row[j])));
      const omit = { nanPolicy: 'omit' };
      await t.close(await stats.pageTrendTest(t.array(tables), omit), expected);
      await t.close(
        await stats.pageTrendTest(t.array(turned), { ...omit, axis: [2, 0] }),
        expected,
      );
      await t.close(await stats.pageTrendTest(t.array(tables)), { pvalue: [alone[0].pvalue, NaN] });
    },
    { on: 'cpus' },
  );

  test(
    'bad input is named, and an abort rejects',
    async (t) => {
      const table = t.array(toRows(normals(12, 1), 3));
      const [three, column] = [t.array([1, 2, 3]), t.array([[1], [2], [3]])];
      const long = t.array(range(9000).map((i) => (i % 2 ? i : -i)));
      const page = (options) => () => stats.pageTrendTest(table, options);
      await assertThrows(page({ predictedRanks: [1, 1, 3] }), /each of 1 to 3 once/);
      await assertThrows(page({ ranked: true }), /ranks from 1 to 3/);
      await assertThrows(() => stats.pageTrendTest(three), /subjects by treatments/);
      await assertThrows(() => stats.friedmanchisquare([three, three]), /at least 3 samples/);
      await assertThrows(() => stats.kendalltau(three, column), /same shape/);
      await assertThrows(() => stats.spearmanr(three), /at least 2 variables/);
      await assertThrows(() => stats.spearmanr(table, three), /equally many rows/);
      await assertThrows(() => stats.wilcoxon(long, { method: 'exact' }), /asymptotic/, LimitError);

      const controller = new AbortController();
      const options = { signal: controller.signal, onProgress: () => controller.abort('enough') };
      await assertEqual(await stats.wilcoxon(three, options).catch((reason) => reason), 'enough');
    },
    { on: 'cpus' },
  );
};
