import * as tf from '@tensorflow/tfjs';
import { preprocessing, stats } from 'tensorstats';
import recorded from '../fixtures/preprocessing/transformers.json';
import { assert, assertEqual, assertThrows, plain } from '../support/check.js';
import { normals, range, toRows } from '../support/data.js';

const { PowerTransformer, QuantileTransformer, RobustScaler, SimpleImputer, StandardScaler } =
  preprocessing;
const KINDS = [...new Set(recorded.cases.map(({ name }) => name))];

function revive(value) {
  return JSON.parse(JSON.stringify(value), (_, item) =>
    typeof item === 'string' ? Number(item) : item,
  );
}

async function runCase(t, { name, args: [options, ...ids], expected, tolerance = 0 }) {
  const [train, test, output] = ids.map(({ $array }) => {
    const { values, shape } = recorded.arrays[$array];
    return t.array(values.map(Math.fround), shape);
  });
  const { attributes, transformed, restored } = revive(expected);
  const limits = { tolerance: Math.max(t.tolerance, tolerance) };
  const label = `${name} ${JSON.stringify(options)}`;
  const fitted = await new preprocessing[name](options).fit(train);
  for (const [key, values] of Object.entries(attributes)) {
    await t.close(fitted[key], values, limits, `${label} ${key}`);
  }
  const loaded = preprocessing[name].fromJSON(JSON.stringify(fitted));
  await t.close(
    t.withoutReads(() => loaded.transform(test)),
    transformed,
    limits,
    `${label} transform`,
  );
  if (output) {
    await t.close(
      t.withoutReads(() => loaded.inverseTransform(output)),
      restored,
      limits,
      `${label} inverse`,
    );
  }
}

export default (test) => {
  for (const kind of KINDS) {
    test(`${kind} gives scikit-learn's answers, also after a trip through JSON`, async (t) => {
      for (const entry of recorded.cases) {
        if (entry.name === kind && !(t.onGpu && entry.cpuOnly)) {
          await runCase(t, entry);
        }
      }
    });
  }

  test(
    'a feature is transformed as it would be alone, beside empty and constant ones',
    async (t) => {
      const values = Array.from(normals(9, 3, { offset: 4 }));
      const table = values.map((value) => [NaN, value, 2]);
      for (const kind of KINDS.filter((name) => name !== 'SimpleImputer')) {
        const alone = await plain(await new preprocessing[kind]().fitTransform(t.array(values)));
        const together = await new preprocessing[kind]().fitTransform(t.array(table));
        await t.close(
          together,
          alone.map((value) => [NaN, value, 0]),
          {},
          kind,
        );
      }
    },
    { on: 'cpus' },
  );

  test(
    'transform takes one sample, no samples and any leading axes',
    async (t) => {
      const table = toRows(normals(12, 4), 2);
      for (const kind of KINDS) {
        const fitted = await new preprocessing[kind]().fit(t.array(table.flat(), [2, 3, 2]));
        const expected = await plain((await new preprocessing[kind]().fit(table)).transform(table));
        await t.close(fitted.transform(t.array(table[1])), expected[1], {}, kind);
        await t.close(fitted.transform(t.array([table, table])), [expected, expected], {}, kind);
        await assertEqual(fitted.transform(t.array([], [0, 2])), []);
      }
    },
    { on: 'cpus' },
  );

  test('a fit in float64 serves float32 data under an offset that float32 cannot hold', async (t) => {
    const train = toRows(
      Float64Array.from(normals(60, 5), (value) => 1e6 + 0.0301 + 0.1 * value),
      2,
    );
    const test = toRows(normals(16, 6, { offset: 1e6, scale: 0.1 }), 2);
    const transformers = [
      new StandardScaler(),
      new QuantileTransformer({ outputDistribution: 'normal' }),
      new PowerTransformer(),
    ];
    for (const transformer of transformers) {
      await transformer.fit(train);
      await t.close(transformer.transform(t.array(test)), transformer.transform(test));
    }
  });

  test(
    'a recurring value that float32 rounds keeps the middle of its ranks',
    async (t) => {
      const fitted = await new QuantileTransformer().fit([0, 0.1, 0.1, 0.1, 1]);
      await t.close(fitted.transform(t.array([0.1])), [0.5]);
    },
    { on: 'cpus' },
  );

  test(
    'PowerTransformer standardises data whose textbook transform overflows or collapses',
    async (t) => {
      const skewed = Array.from(normals(50, 7), (value) => Math.round(10 * Math.exp(value / 2)));
      const table = skewed.map((value) => [2020 - value, 2020 + value]);
      for (const method of ['box-cox', 'yeo-johnson']) {
        const power = new PowerTransformer({ method });
        const scores = await plain(await power.fitTransform(t.array(table)));
        await t.close(
          [stats.mean(scores), stats.variance(scores)],
          [
            [0, 0],
            [1, 1],
          ],
        );
        await t.close(power.inverseTransform(t.array(scores)), table);
      }
    },
    { on: 'cpus' },
  );

  test(
    'fit and fitTransform outlive a tf.tidy that disposes their input',
    async (t) => {
      let pending;
      tf.tidy(() => {
        const x = tf.tensor([1, 2, 3, 4, 103]);
        pending = [new RobustScaler().fit(x), new RobustScaler().fitTransform(x)];
      });
      const [{ center }, scaled] = await Promise.all(pending);
      await t.close([center, scaled], [[3], [-1, -0.5, 0, 0.5, 50]]);
    },
    { on: 'tensors' },
  );

  test(
    'a subsample is repeatable by its seed, and close to the whole',
    async (t) => {
      const x = t.array(range(4000));
      const fit = async (seed) =>
        (await new QuantileTransformer({ nQuantiles: 3, subsample: 400, seed }).fit(x)).quantiles;
      const [first, again, other] = [await fit(1), await fit(1), await fit(2)];
      await assertEqual(again, first);
      assert(other.get(1, 0) !== first.get(1, 0), 'the seed has no effect');
      // The median of 400 draws has a standard error of 100.
      assert(Math.abs(first.get(1, 0) - 2000) < 400, `the median is ${first.get(1, 0)}`);
    },
    { on: 'cpus' },
  );

  test(
    'bad data is named, and leaves an earlier fit in place',
    async (t) => {
      const good = t.array([
        [1, 2],
        [3, 5],
      ]);
      for (const kind of KINDS) {
        const transformer = new preprocessing[kind]();
        await assertThrows(() => transformer.transform(good), `${kind}.transform: .* await fit`);
        const before = JSON.stringify(await transformer.fit(good));
        await assertThrows(
          () => transformer.fit(t.array([[1, Infinity]])),
          /column 1 of x holds an infinity/,
        );
        await assertThrows(() => transformer.fit(t.array([], [0, 2])), /x has no samples/);
        await assertThrows(() => transformer.fit(t.array(3)), /must be \[samples, features\]/);
        await assertThrows(
          () => transformer.transform(t.array([[1, 2, 3]])),
          /has 3 features, but must have 2/,
        );
        await assertEqual(JSON.stringify(transformer), before);
      }
      const boxCox = new PowerTransformer({ method: 'box-cox' });
      await assertThrows(
        () =>
          boxCox.fit(
            t.array([
              [1, 0],
              [2, 1],
            ]),
          ),
        /column 1 of x holds 0/,
      );
      const imputer = await new SimpleImputer().fit(t.array([[1, NaN]]));
      assert(/drops the features \[1\]/.test(t.warnings.at(-1)), 'no warning');
      await assertThrows(() => imputer.inverseTransform(t.array([[1]])), /needs addIndicator/);
    },
    { on: 'cpus' },
  );
};
