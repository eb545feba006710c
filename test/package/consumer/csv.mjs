// Fits scalers on the batches of a CSV file, with and without a label column.
import { writeFileSync } from 'node:fs';
import * as tf from '@tensorflow/tfjs';
import { preprocessing } from 'tensorstats';

writeFileSync('houses.csv', 'area,rooms,price\n10,1,100\n20,2,200\n30,3,300\n40,4,400\n50,5,500\n');
const plain = tf.data.csv('file://houses.csv').batch(2);
const columnConfigs = { price: { isLabel: true } };
const labelled = tf.data.csv('file://houses.csv', { columnConfigs }).batch(2);

const results = {};
for (const name of ['StandardScaler', 'MinMaxScaler', 'RobustScaler']) {
  const ofAll = await new preprocessing[name]().fit(plain);
  const ofFeatures = await new preprocessing[name]().fit(labelled);
  const [all] = await plain.map((batch) => ofAll.transform(batch)).toArray();
  const [features] = await labelled.map(({ xs }) => ofFeatures.transform(xs)).toArray();
  results[name] = [all.arraySync()[1], features.arraySync()[1]];
}
console.log(JSON.stringify(results));
