import * as tf from '@tensorflow/tfjs';
import { preprocessing } from 'tensorstats';
import { assertEqual, assertThrows } from '../support/check.js';

const { fromRecords, MomentsAccumulator, RobustScaler, SimpleImputer, StandardScaler } =
  preprocessing;

const RECORDS = [
  { a: 1, b: 10 },
  { a: 3, b: null },
  { a: 2, b: 50 },
];
const CSV = 'a,b,label\n1,10,0\n3,,1\n2,50,0\n';
const SCORES = [
  [-Math.sqrt(1.5), -1],
  [Math.sqrt(1.5), NaN],
  [0, 1],
];
const SWAPPED = /column 0 of \w+ is "b", but must be "a"/;

function csv(options) {
  const bytes = Uint8Array.from(CSV, (letter) => letter.charCodeAt(0));
  const source = new tf.data.FileDataSource(globalThis.document ? new Blob([bytes]) : bytes);
  return new tf.data.CSVDataset(source, options);
}

export default (test) => {
  test('the names from fromRecords are checked, stored and handed on', async (t) => {
    const [ab, ba] = [fromRecords(RECORDS, ['a', 'b']), fromRecords(RECORDS, ['b', 'a'])];
    const fitted = await new StandardScaler().fit(ab);
    const scaler = StandardScaler.fromJSON(JSON.stringify(fitted));
    await assertEqual(scaler.featureNamesIn, ['a', 'b']);
    await t.close(scaler.transform(ab), SCORES);
    await t.close(scaler.transform(t.array(ab.toArray())), SCORES);

    const imputed = await new SimpleImputer().fitTransform(ba);
    for (const swapped of [ba, ba[0], ba.map(Math.abs), imputed]) {
      await assertThrows(() => scaler.transform(swapped), SWAPPED);
    }
    await assertThrows(() => tf.tidy(() => scaler.transform(ba.toTensor())), SWAPPED);
    await assertThrows(() => scaler.inverseTransform(ba), SWAPPED);
    await assertThrows(() => scaler.partialFit(ba), SWAPPED);
    const batches = [ab.toArray(), ab, ba];
    await assertThrows(() => new MomentsAccumulator().update(batches), /column 0 of batch 2/);
  });

  test('an object of vectors is a matrix with named columns', async (t) => {
    const [a, b] = [t.array([1, 3, 2]), [10, null, 50]];
    const scaler = new StandardScaler();
    await t.close(await scaler.fitTransform({ a, b }), SCORES);
    await t.close(scaler.transform({ a, b }), SCORES);
    await assertThrows(() => scaler.transform({ b, a }), SWAPPED);
    await assertThrows(() => scaler.transform({ a, b: [1] }), /"b" of x must have length 3/);
    await assertThrows(() => scaler.fit({ a, b: [b] }), /"b" of x must be a vector/);
    await assertThrows(() => scaler.fit(RECORDS), /fromRecords/);
  });

  test(
    'a scaler fits and transforms the batches of a CSV dataset',
    async (t) => {
      const labelled = csv({ columnConfigs: { label: { isLabel: true } } }).batch(2);
      const scaler = await new StandardScaler().fit(labelled);
      await assertEqual(scaler.featureNamesIn, ['a', 'b']);
      const scores = await labelled.map(({ xs }) => scaler.transform(xs)).toArray();
      await t.close(scores, [SCORES.slice(0, 2), SCORES.slice(2)]);

      await t.close((await new RobustScaler().fit(csv().batch(2))).center, [2, 30, 0]);
      await assertThrows(() => scaler.fit(csv()), /call batch\(\)/);
      const named = tf.data.array([{ a: 1, name: 'x' }]).batch(1);
      await assertThrows(() => scaler.fit(named), /column "name" of batch 0 .* is string/);
    },
    { on: 'tensors' },
  );
};
