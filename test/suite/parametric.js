import * as tf from '@tensorflow/tfjs';
import { plot, stats } from 'tensorstats';
import { assert, assertEqual, assertThrows } from '../support/check.js';
import { normals, range, toRows } from '../support/data.js';

const LENGTH = 8;

/** Rows that are clean, have holes, are constant, hold one value, and hold none. */
function awkwardRows(seed) {
  const [clean, holes, short] = toRows(normals(3 * LENGTH, seed, { offset: seed / 2 }), LENGTH);
  return [
    clean,
    holes.map((value, i) => (i % 4 === seed ? NaN : value)),
    clean.map(() => seed),
    short.map((value, i) => (i === 0 ? value : NaN)),
    clean.map(() => NaN),
  ];
}

/** Each takes three samples and the options of the batch. */
const TESTS = {
  ttest1samp: ([a], options) => stats.ttest1samp(a, 0.25, options),
  ttestInd: ([a, b], options) => stats.ttestInd(a, b, options),
  'ttestInd, trimmed': ([a, b], options) =>
    stats.ttestInd(a, b, { ...options, trim: 0.15, equalVar: false }),
  ttestRel: ([a, b], options) => stats.ttestRel(a, b, options),
  fOneway: (samples, options) => stats.fOneway(samples, options),
  levene: (samples, options) => stats.levene(samples, options),
  bartlett: (samples, options) => stats.bartlett(samples, options),
  pearsonr: ([a, b], options) => stats.pearsonr(a, b, options),
  linregress: ([a, b], options) => stats.linregress(a, b, options),
  tukeyHsd: (samples, options) => stats.tukeyHsd(samples, options),
  dunnett: ([control, ...samples], options) => stats.dunnett(samples, { ...options, control }),
};
const PAIRED = ['ttestRel', 'pearsonr', 'linregress'];

/** The fields of a result and its interval as flat lists, for one of `rows` slices. */
function sliceOf(result, row = 0, rows = 1) {
  const fields = Object.entries({ ...result, ...result.confidenceInterval?.() });
  const pick = (value) => Array.from(value.data ?? [value]).filter((_, i) => i % rows === row);
  return Object.fromEntries(fields.map(([key, value]) => [key, pick(value)]));
}

export default (test) => {
  for (const [name, run] of Object.entries(TESTS)) {
    test(
      `${name} gives each slice what it gets alone, with NaNs omitted or masked`,
      async (t) => {
        const samples = [1, 2, 3].map(awkwardRows);
        const rows = samples[0].length;
        const inputs = samples.map((sample) => t.array(sample));
        const omitted = await run(inputs, { axis: 1, nanPolicy: 'omit' });
        assert(t.warnings.length === 1, `${t.warnings.length} warnings`);
        const mask = range(LENGTH).map((i) => i === 1 || i === 2 || i >= 5);
        const masked = await run(inputs, { axis: 1, mask });
        for (const row of range(rows)) {
          const slices = samples.map((sample) => sample[row]);
          const isKnown = (value, i) =>
            !Number.isNaN(PAIRED.includes(name) ? slices[0][i] + slices[1][i] : value);
          const known = slices.map((slice) => slice.filter(isKnown));
          await t.close(
            sliceOf(omitted, row, rows),
            sliceOf(await run(known)),
            {},
            `omitted ${row}`,
          );
          const visible = slices.map((slice) => slice.filter((_, i) => !mask[i]));
          await t.close(
            sliceOf(masked, row, rows),
            sliceOf(await run(visible)),
            {},
            `masked ${row}`,
          );
        }
      },
      { on: 'cpus' },
    );
  }

  test(
    'no slices give empty results, and empty slices NaN',
    async (t) => {
      for (const [name, run] of Object.entries(TESTS)) {
        const none = await run(
          range(3).map(() => t.array([], [0, 4])),
          { axis: 1 },
        );
        assert(none.pvalue.data.length === 0, name);
        const empty = await run(
          range(3).map(() => t.array([], [2, 0])),
          { axis: 1 },
        );
        assert(empty.pvalue.shape.at(-1) === 2 && empty.pvalue.data.every(Number.isNaN), name);
      }
      await assertEqual(await stats.falseDiscoveryControl(t.array([], [0])), []);
      await assertEqual((await stats.combinePvalues(t.array([], [0]))).pvalue, NaN);
    },
    { on: 'cpus' },
  );

  test(
    'each sample may have a mask of its own',
    async (t) => {
      const values = t.array([1, 9, 2, 7, 4, 12]);
      const masks = [
        [0, 1, 0, 1, 0, 1],
        [1, 0, 1, 0, 1, 0],
      ];
      await t.close(await stats.ttestInd(values, values, { masks }), {
        ...(await stats.ttestInd([1, 2, 4], [9, 7, 12])),
      });
    },
    { on: 'cpus' },
  );

  test(
    'the input may be disposed as soon as the call returns',
    async (t) => {
      const values = [
        [0.125, 0.5, 0.25],
        [0.75, 0.5, 1],
      ];
      const start = ([a, b]) => [
        stats.ttestInd(a, b).then(({ pvalue }) => pvalue),
        stats.ttestIndFromStats(a, b, 9, b, a, 9).then(({ pvalue }) => pvalue),
        stats.adjustPvalues(a),
      ];
      const tensors = values.map((row) => tf.add(t.array(row), t.array(0)));
      const pending = start(tensors);
      tf.dispose(tensors);
      await t.close(await Promise.all(pending), await Promise.all(start(values)));
    },
    { on: 'tensors' },
  );

  test(
    'a perfect line has a correlation of exactly 1 and a p-value of 0',
    async (t) => {
      const x = [1, 2, 4, 7, 11];
      const line = await stats.linregress(t.array(x), t.array(x.map((value) => 3 * value - 5)));
      await assertEqual(line, { rvalue: 1, pvalue: 0, stderr: 0 });
      await t.close(line, { slope: 3, intercept: -5 });
    },
    { on: 'cpus' },
  );

  test('adjusted p-values keep their NaNs, and do not count them', async (t) => {
    const p = t.array([0.01, NaN, 0.04, 0.03, 0.5]);
    const adjusted = async (result, expected) => t.close(await result, expected, { floor: 0 });
    await adjusted(stats.adjustPvalues(p), [0.04, NaN, 0.09, 0.09, 0.5]);
    await adjusted(stats.adjustPvalues(p, { method: 'bonferroni' }), [0.04, NaN, 0.16, 0.12, 1]);
    await adjusted(stats.falseDiscoveryControl(p), [0.04, NaN, 0.16 / 3, 0.16 / 3, 0.5]);
    await adjusted(stats.adjustPvalues(p, { mask: t.array([0, 0, 1, 0, 1]) }), [
      0.02,
      NaN,
      NaN,
      0.03,
      NaN,
    ]);
    await t.close((await stats.combinePvalues(p, { method: 'tippett' })).pvalue, 1 - 0.99 ** 4);
  });

  test(
    'the results of dunnett and tukeyHsd can be plotted',
    async (t) => {
      const [control, low, high] = [1, 2, 3].map((seed) => t.array(awkwardRows(seed)[0]));
      const versusControl = plot.intervals(
        await stats.dunnett([low, high], { control, alternative: 'greater' }),
        { labels: ['low', 'high'] },
      );
      assert(
        ['low − control', 'high − control'].every((label) => String(versusControl).includes(label)),
      );
      const pairs = plot.intervals(await stats.tukeyHsd([control, low, high]), {
        labels: ['a', 'b', 'c'],
      });
      assert(['a − b', 'a − c', 'b − c'].every((label) => String(pairs).includes(label)));
      assert(!`${versusControl}${pairs}`.includes('NaN'));
    },
    { on: 'cpus' },
  );

  test(
    'bad arguments are named',
    async (t) => {
      const a = t.array([1, 2, NaN]);
      await assertThrows(
        () => stats.ttestInd(a, a, { nanPolicy: 'raise' }),
        /ttestInd: a contains NaN/,
      );
      await assertThrows(
        () => stats.ttest1samp(a, t.array(1), { nanPolicy: 'raise' }),
        /a contains NaN/,
      );
      await assertThrows(
        () => stats.fOneway([[1, 2], a], { nanPolicy: 'raise' }),
        /samples\[1\] contains NaN/,
      );
      await assertThrows(() => stats.pearsonr(a, [1, 2]), /x \[3\] and y \[2\]/);
      await assertThrows(() => stats.levene([a, a], { center: 'mode' }), /center must be one of/);
      await assertThrows(() => stats.fOneway([1, 2, 3]), /samples\[0\] must be an array/);
      const result = await stats.ttestRel(a, a);
      await assertThrows(() => result.confidenceInterval(0.9), /options must be an object/);
      await assertThrows(() => result.confidenceInterval({ confidenceLevel: 95 }), /from 0 to 1/);
    },
    { on: 'cpus' },
  );
};
