// Not in the shared suite, whose leak check tfjs fails: it keeps its tape when a gradient throws.
import * as tf from '@tensorflow/tfjs';
import { preprocessing, stats, TensorStatsError } from 'tensorstats';

test('a function that has not opted in says that it has no gradient', async () => {
  tf.env().set('PROD', true);
  const x = tf.tensor([1, 2, 4]);
  const scaler = await new preprocessing.StandardScaler().fit(x);
  expect(() => tf.grad((a) => stats.skew(a))(x)).toThrow('skew: this function has no gradient');
  expect(() => tf.grad((a) => scaler.transform(a))(x)).toThrow(TensorStatsError);
});
