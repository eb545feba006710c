// Screens 100,000 features for a difference between two groups, and controls the false discovery rate.
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { stats } from 'tensorstats';

const FEATURES = 100_000;
const SUBJECTS = 20;
/** The first features really differ, by `EFFECT` standard deviations. */
const CHANGED = 2_000;
const EFFECT = 1.5;
const LEVEL = 0.05;

/** Made-up measurements as features × subjects, of which 2% are missing. */
function measure(effect, seed) {
  return tf.tidy(() => {
    const shape = [FEATURES, SUBJECTS];
    const shifts = tf.concat([tf.fill([CHANGED, 1], effect), tf.zeros([FEATURES - CHANGED, 1])]);
    const values = tf.add(tf.randomNormal(shape, 100, 1, 'float32', seed), shifts);
    const missing = tf.less(tf.randomUniform(shape, 0, 1, 'float32', seed + 1), 0.02);
    return tf.where(missing, tf.fill(shape, NaN), values);
  });
}

function report(rule, pvalues) {
  const found = [...pvalues.data.keys()].filter((feature) => pvalues.data[feature] <= LEVEL);
  const mistaken = found.filter((feature) => feature >= CHANGED).length;
  const share = ((100 * mistaken) / found.length).toFixed(1);
  console.log(
    `${rule.padEnd(20)}${String(found.length).padStart(6)} found, ${share}% of them false`,
  );
}

await tf.setBackend('wasm');
const treated = measure(EFFECT, 1);
const control = measure(0, 3);

const test = await stats.ttestInd(treated, control, {
  axis: 1,
  equalVar: false,
  nanPolicy: 'omit',
});
tf.dispose([treated, control]);
const adjusted = await stats.falseDiscoveryControl(test.pvalue);

console.log(`${CHANGED} of ${FEATURES} features differ. At the ${LEVEL} level:`);
report('no correction', test.pvalue);
report('Benjamini-Hochberg', adjusted);
report('Holm', await stats.adjustPvalues(test.pvalue));

const { low, high } = test.confidenceInterval();
const strongest = [...test.pvalue.data.keys()]
  .sort((a, b) => test.pvalue.data[a] - test.pvalue.data[b])
  .slice(0, 5);
console.log('\nThe strongest, with 95% intervals that take no account of the selection:');
for (const feature of strongest) {
  const interval = `${low.get(feature).toFixed(2)} to ${high.get(feature).toFixed(2)}`;
  console.log(
    `feature ${String(feature).padEnd(6)}${interval}, adjusted p ${adjusted.get(feature).toExponential(1)}`,
  );
}
