// Fits a scaler on a tf.data stream, trains a model on the scaled stream, saves both, and loads them.
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { preprocessing } from 'tensorstats';

/** Made-up readings: pressure in pascals, flow in m³/s and temperature in kelvins. */
const MEANS = [101_325, 0.002, 293];
const DEVIATIONS = [400, 0.0005, 5];

/** A batch of readings, and an output that depends on all three. */
function makeBatch(seed) {
  return tf.tidy(() => {
    const causes = tf.randomNormal([64, 3], 0, 1, 'float32', seed);
    const ys = tf.matMul(causes, [[2], [-1], [0.5]]);
    return { xs: tf.add(tf.mul(causes, DEVIATIONS), MEANS), ys };
  });
}

function* batches() {
  for (let seed = 1; seed <= 40; seed++) {
    yield makeBatch(seed);
  }
}

async function train(dataset) {
  const model = tf.sequential({ layers: [tf.layers.dense({ units: 1, inputShape: [3] })] });
  model.compile({ optimizer: tf.train.sgd(0.05), loss: 'meanSquaredError' });
  await model.fitDataset(dataset, { epochs: 2, verbose: 0 });
  return model;
}

// With tfjs-node, `model.save('file://…')` and `tf.loadLayersModel('file://…')` do the model's part.
async function save(folder, scaler, model) {
  await writeFile(join(folder, 'scaler.json'), JSON.stringify(scaler));
  await model.save(
    tf.io.withSaveHandler(async ({ weightData, ...description }) => {
      await writeFile(join(folder, 'model.json'), JSON.stringify(description));
      await writeFile(join(folder, 'weights.bin'), new Uint8Array(weightData));
    }),
  );
}

async function load(folder) {
  const scaler = preprocessing.StandardScaler.fromJSON(
    await readFile(join(folder, 'scaler.json'), 'utf8'),
  );
  const description = JSON.parse(await readFile(join(folder, 'model.json'), 'utf8'));
  const weightData = new Uint8Array(await readFile(join(folder, 'weights.bin'))).buffer;
  const model = await tf.loadLayersModel(tf.io.fromMemory({ ...description, weightData }));
  return { scaler, model };
}

function errorOn({ xs, ys }, { scaler, model }) {
  return tf.tidy(() => {
    const predicted = model.predict(scaler.transform(xs));
    return Math.sqrt(tf.losses.meanSquaredError(ys, predicted).arraySync());
  });
}

await tf.setBackend('wasm');
const dataset = tf.data.generator(batches);

const scaler = await new preprocessing.StandardScaler().fit(dataset);
console.log(`Fitted on ${scaler.nSamplesSeen.get(0)} rows`);
console.table({ mean: scaler.mean.toArray(), scale: scaler.scale.toArray() });

const model = await train(dataset.map(({ xs, ys }) => ({ xs: scaler.transform(xs), ys })));
const unseen = makeBatch(1000);
console.log(
  `Error on unseen rows after training: ${errorOn(unseen, { scaler, model }).toPrecision(3)}`,
);

const folder = await mkdtemp(join(tmpdir(), 'tensorstats-'));
try {
  await save(folder, scaler, model);
  console.log(
    `Error on unseen rows after loading:  ${errorOn(unseen, await load(folder)).toPrecision(3)}`,
  );
} finally {
  await rm(folder, { recursive: true });
}
