import * as tf from '@tensorflow/tfjs';
import { preprocessing, stats } from 'tensorstats';
import { assert, assertEqual, assertThrows, plain } from '../support/check.js';
import { normals, range, toRows } from '../support/data.js';

const { CovarianceAccumulator, ExtremesAccumulator, MinMaxScaler, MomentsAccumulator } =
  preprocessing;
const { PowerTransformer, QuantileTransformer, RobustScaler, SimpleImputer, StandardScaler } =
  preprocessing;

/** A skewed feature, one with a large offset, and one that is missing from the first rows. */
const TABLE = toRows(normals(120, 11), 3).map(([a, b, c], row) =>
  [Math.exp(a), 1e6 + a + b, row < 9 ? NaN : c].map(Math.fround),
);
const PARTS = [TABLE.slice(0, 1), TABLE.slice(1, 8), TABLE.slice(8)];

/** As if each part were taken by another worker, and one worker had none. */
async function fromWorkers(t, Kind) {
  const workers = await Promise.all(PARTS.map((part) => new Kind().update(t.array(part))));
  const messages = [new Kind(), ...workers].map((worker) => JSON.stringify(worker));
  return messages.map((message) => Kind.fromJSON(message)).reduce((a, b) => a.merge(b));
}

export default (test) => {
  test('merged moments are those of the whole', async (t) => {
    const moments = await fromWorkers(t, MomentsAccumulator);
    const omit = { nanPolicy: 'omit' };
    await assertEqual(moments.count(), [40, 40, 31]);
    await t.close(moments.mean(), stats.mean(TABLE, omit));
    for (const [name, options] of [
      ['variance', {}],
      ['std', { ddof: 1 }],
      ['skew', {}],
      ['skew', { bias: false }],
      ['kurtosis', {}],
      ['kurtosis', { bias: false, fisher: false }],
    ]) {
      await t.close(moments[name](options), stats[name](TABLE, { ...options, ...omit }), {}, name);
    }
    await t.close(
      StandardScaler.fromAccumulator(moments).transform(TABLE),
      stats.zscore(TABLE, omit),
      { tolerance: Math.max(t.tolerance, 1e-9) },
    );
  });

  test(
    'merged extremes are those of the whole, and infinities survive JSON',
    async (t) => {
      const extremes = await fromWorkers(t, ExtremesAccumulator);
      const column = (i) => TABLE.map((row) => row[i]).filter((value) => !Number.isNaN(value));
      await assertEqual(
        extremes.min(),
        range(3).map((i) => Math.min(...column(i))),
      );
      await assertEqual(
        MinMaxScaler.fromAccumulator(extremes).dataMax,
        range(3).map((i) => Math.max(...column(i))),
      );
      const odd = await new ExtremesAccumulator().update(t.array([[-Infinity, NaN, Infinity]]));
      await assertEqual(ExtremesAccumulator.fromJSON(JSON.stringify(odd)).max(), [
        -Infinity,
        NaN,
        Infinity,
      ]);
      await assertThrows(() => MinMaxScaler.fromAccumulator(odd), /has seen an infinity/);
    },
    { on: 'cpus' },
  );

  test('merged covariances are those of the complete rows', async (t) => {
    const pairs = await fromWorkers(t, CovarianceAccumulator);
    const complete = TABLE.slice(9);
    await assertEqual(pairs.count(), 31);
    await t.close(pairs.mean(), stats.mean(complete));
    await t.close(pairs.cov(), stats.cov(complete, { rowvar: false }));
    await t.close(pairs.corrcoef(), stats.corrcoef(complete, { rowvar: false }));
    await t.close(
      (await new CovarianceAccumulator().update(t.array([1, NaN, 3]))).cov({ ddof: 0 }),
      [[1]],
    );
  });

  test(
    'a fit from a short stream is the fit from the whole',
    async (t) => {
      async function* batches() {
        yield* [[], ...PARTS].map((part) => t.array(part));
      }
      const transformers = [
        new StandardScaler(),
        new MinMaxScaler(),
        new RobustScaler(),
        new QuantileTransformer(),
        new PowerTransformer(),
        new SimpleImputer({ addIndicator: true }),
        new SimpleImputer({ strategy: 'median', addIndicator: true }),
      ];
      for (const transformer of transformers) {
        const expected = await transformer.fitTransform(TABLE);
        await transformer.fit(batches());
        await t.close(transformer.transform(TABLE), expected, {
          tolerance: Math.max(t.tolerance, 1e-9),
        });
      }
      const continued = await new StandardScaler().fit(
        PARTS.slice(0, 2).map((part) => t.array(part)),
      );
      const scaler = await StandardScaler.fromJSON(continued.toJSON()).partialFit(
        t.array(PARTS[2]),
      );
      await t.close(scaler.var, stats.variance(TABLE, { nanPolicy: 'omit' }));
    },
    { on: 'cpus' },
  );

  test(
    'a dataset is read one batch at a time, and can be mapped through the fit',
    async (t) => {
      const dataset = tf.data.array(TABLE.map((xs) => ({ xs, ys: 1 }))).batch(10);
      const [fractions, tensors] = [[], new Set()];
      const scaler = await new RobustScaler().fit(dataset, {
        onProgress(fraction) {
          fractions.push(fraction);
          tensors.add(tf.memory().numTensors);
        },
      });
      assert(Math.max(...tensors) - Math.min(...tensors) <= 2, `tensors piled up: ${[...tensors]}`);
      await t.close([fractions[0], fractions[1], fractions.at(-1)], [0.225, 0.45, 1]);
      const mapped = await dataset.map(({ xs }) => scaler.transform(xs)).toArray();
      const rows = (await Promise.all(mapped.map(plain))).flat();
      await t.close(rows, await new RobustScaler().fitTransform(TABLE));
    },
    { on: 'tensors' },
  );

  test(
    'an abort or a bad batch closes the source, leaks nothing and changes nothing',
    async (t) => {
      const scaler = await new StandardScaler().fit([[1, 1, 1]]);
      const reason = new Error('stopped');
      async function abortAtFirstBatch(source) {
        const controller = new AbortController();
        const options = { signal: controller.signal, onProgress: () => controller.abort(reason) };
        await assertThrows(() => scaler.partialFit(source, options), /stopped/, Error);
      }
      let closed = 0;
      function* batches(second) {
        try {
          yield* [t.array(PARTS[1]), second];
        } finally {
          closed++;
        }
      }
      await abortAtFirstBatch(tf.data.array(TABLE).batch(10));
      await abortAtFirstBatch(batches(PARTS[2]));
      await assertThrows(
        () => scaler.fit(batches([[1, 2]])),
        /batch 1 has 2 features, but must have 3/,
      );
      await assertThrows(() => scaler.fit(tf.data.array(TABLE)), /batch 0 .* call batch\(\)/);
      await assertThrows(() => scaler.fit(tf.data.array(TABLE).batch(4).repeat()), /without end/);
      await assertThrows(() => scaler.fitTransform(batches()), /must be one array/);
      await assertEqual([closed, scaler.nSamplesSeen], [2, [1, 1, 1]]);
    },
    { on: 'cpus' },
  );

  test(
    'an abort does not wait for a stalled source',
    async () => {
      const controller = new AbortController();
      async function* stalled() {
        yield [[1]];
        controller.abort(new Error('stopped'));
        await new Promise(() => {});
      }
      const update = () =>
        new MomentsAccumulator().update(stalled(), { signal: controller.signal });
      await assertThrows(update, /stopped/, Error);
    },
    { on: 'host' },
  );

  test(
    'the sample of a long stream is uniform over it, and keeps all of a sparse feature',
    async () => {
      function* batches() {
        for (let start = 0; start < 20_000; start += 1000) {
          yield range(1000).map((i) => [start + i, i === 7 ? start : NaN]);
        }
      }
      const { center, scale } = await new RobustScaler().fit(batches(), {
        sampleSize: 1600,
        seed: 1,
      });
      // Both have a standard error of 250.
      assert(Math.abs(center.get(0) - 10_000) < 750 && Math.abs(scale.get(0) - 10_000) < 750);
      assert(center.get(0) !== 9999.5, 'the sample is not bounded');
      await assertEqual([center.get(1), scale.get(1)], [9500, 9500]);
    },
    { on: 'host' },
  );
};
