import * as tf from '@tensorflow/tfjs';
import { type NDArray, preprocessing, stats } from 'tensorstats';

const rows = [[1], [3]];
const scaler = await new preprocessing.StandardScaler().fit(rows);

export const scaled: tf.Tensor2D = scaler.transform(tf.tensor2d(rows));
export const restored: tf.Tensor2D = scaler.inverseTransform(scaled);
export const onHost: NDArray<2> = scaler.transform(rows);
export const matrix: tf.Tensor2D = onHost.toTensor();
export const vector: tf.Tensor1D = stats.zscore([1, 3]).toTensor();
// @ts-expect-error: a matrix is no vector.
export const mistaken: tf.Tensor1D = onHost.toTensor();
