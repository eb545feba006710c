// Each contender takes tensors and returns a list of tensors, of which the first is compared. `ours`
// also takes host arrays, which gives the float64 answer that all are held against.
import * as tf from '@tensorflow/tfjs';
import { distance, stats, vq } from 'tensorstats';
import { mapValues, normals } from '../measure.js';

const squaredNorms = (x) => tf.sum(tf.square(x), 1);

const PDIST_FORMS = {
  broadcasting: (x) => [
    tf.sqrt(tf.sum(tf.squaredDifference(tf.expandDims(x, 1), tf.expandDims(x, 0)), 2)),
  ],
  'matrix product'(x) {
    const norms = squaredNorms(x);
    const sums = tf.add(tf.expandDims(norms, 1), norms);
    return [tf.sqrt(tf.relu(tf.add(sums, tf.matMul(x, tf.mul(x, -2), false, true))))];
  },
};

/** Stock tfjs gives the square matrix, and is not charged for picking the pairs out of it. */
function upperTriangle(square) {
  const n = Math.sqrt(square.length);
  return square.filter((_, at) => at % n > Math.floor(at / n));
}

function pdistJob(rows, cols, forms, offset = 0) {
  return {
    name: `pdist ${rows}×${cols}${offset ? `, offset ${offset}` : ''}`,
    inputs: () => [mapValues(normals([rows, cols], 4), (value) => value + offset)],
    ours: (x) => [distance.pdist(x)],
    stock: Object.fromEntries(forms.map((form) => [form, PDIST_FORMS[form]])),
    fromStock: upperTriangle,
  };
}

function summaryJob(name, rows, ours, stock) {
  return {
    name: `${name} ${rows}×1000, axis 1`,
    inputs: () => [mapValues(normals([rows, 1000], 1), Math.exp)],
    ours: (x) => [ours(x)],
    stock,
  };
}

function trimMeanByTopk(x) {
  const cut = x.shape[1] / 10;
  const tail = (values) => tf.sum(tf.topk(values, cut, false).values, 1);
  const kept = tf.add(tf.sub(tf.sum(x, 1), tail(x)), tail(tf.neg(x)));
  return [tf.div(kept, x.shape[1] - 2 * cut)];
}

const LIMITS = [0.25, 4];

function tstdByMask(x) {
  const mask = tf.cast(tf.equal(tf.clipByValue(x, ...LIMITS), x), 'float32');
  const count = tf.sum(mask, 1, true);
  const mean = tf.div(tf.sum(tf.mul(x, mask), 1, true), count);
  const squares = tf.sum(tf.mul(tf.squaredDifference(x, mean), mask), 1, true);
  return [tf.sqrt(tf.div(squares, tf.sub(count, 1)))];
}

function assignByProduct(x, centres) {
  const scores = tf.add(tf.matMul(x, tf.mul(centres, -2), false, true), squaredNorms(centres));
  return [tf.sqrt(tf.relu(tf.add(tf.min(scores, 1), squaredNorms(x)))), tf.argMin(scores, 1)];
}

function assignmentJob(rows) {
  return {
    name: `k-means assignment ${rows}×32, k 64`,
    inputs: () => [normals([rows, 32], 6), normals([64, 32], 7)],
    ours(x, centres) {
      const { dist, code } = vq.vq(x, centres);
      return [dist, code];
    },
    stock: { 'matrix product': assignByProduct },
  };
}

/** A real GPU gets larger jobs, since on small ones it would show little but its latency. */
export function jobsFor({ software }) {
  const scale = software ? 1 : 10;
  return [
    { ...pdistJob(1000, 32, Object.keys(PDIST_FORMS)), goals: { broadcasting: 5 } },
    pdistJob(1000, 32, ['matrix product'], 1000),
    pdistJob(software ? 1000 : 4000, 128, ['matrix product']),
    summaryJob('gmean', 1000 * scale, (x) => stats.gmean(x, { axis: 1 }), {
      'log, mean, exp': (x) => [tf.exp(tf.mean(tf.log(x), 1))],
    }),
    summaryJob('trimMean 0.1', 200 * scale, (x) => stats.trimMean(x, 0.1, { axis: 1 }), {
      topk: trimMeanByTopk,
    }),
    summaryJob(
      'tstd with limits',
      1000 * scale,
      (x) => stats.tstd(x, { axis: 1, limits: LIMITS }),
      {
        'mask and sums': tstdByMask,
      },
    ),
    assignmentJob(10_000 * scale),
  ];
}
