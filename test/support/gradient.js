import * as tf from '@tensorflow/tfjs';
import { normals } from './data.js';

const valuesOf = (result) => (typeof result === 'number' ? [result] : Array.from(result.data));

/** Central differences on the float64 path. Entries and results that are NaN count as constant. */
function differences(fn, arrays, position, upstream) {
  const { data, shape } = arrays[position];
  const spread =
    Math.max(...data.filter(Number.isFinite)) - Math.min(...data.filter(Number.isFinite));
  const step = 1e-5 * (spread || Math.abs(data.find(Number.isFinite)) || 1);
  const at = (i, shift) => {
    const moved = Float64Array.from(data, (value, j) => (j === i ? value + shift : value));
    return valuesOf(fn(...arrays.with(position, { data: moved, shape })));
  };
  return Array.from(data, (_, i) => {
    const [above, below] = [at(i, step), at(i, -step)];
    const change = above.reduce((sum, value, k) => sum + upstream[k] * (value - below[k] || 0), 0);
    return change / (2 * step);
  });
}

/** Compares `tf.grads` of `fn` with finite differences. `arrays` are `{ data, shape }` in float32. */
export async function checkGradients(t, fn, arrays, label = 'gradient') {
  const result = fn(...arrays);
  const upstream = normals(valuesOf(result).length, 7);
  const tensors = arrays.map(({ data, shape }) => t.array(data, shape));
  const seed = t.array(upstream, [...(result.shape ?? [])]);
  const gradients = t.withoutReads(() => tf.grads(fn)(tensors, seed));
  const actual = await Promise.all(gradients.map((gradient) => gradient.data()));
  tf.dispose(gradients);
  for (const position of arrays.keys()) {
    const expected = differences(fn, arrays, position, upstream);
    const floor = Math.max(...expected.map(Math.abs), 1e-3);
    await t.close(actual[position], expected, { floor }, `${label}[${position}]`);
  }
}
