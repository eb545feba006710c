// Other libraries that do the same jobs. The JavaScript ones get smaller inputs, to end in seconds.
import * as tf from '@tensorflow/tfjs';
import jStat from 'jstat';
import { agnes } from 'ml-hclust';
import { kmeans } from 'ml-kmeans';
import { NDArray } from 'tensorstats';
import { toTensor } from './contest.js';
import { kmeansJob, linkageJob, pdistJob, TTEST } from './jobs.js';
import { readable, time } from './measure.js';
import { findPython, timeInPython } from './python.js';

const toRows = ({ data, shape }) => new NDArray(data, shape).toArray();

function inPython(library) {
  return (inputs, job) => {
    const python = findPython(library);
    return python && timeInPython(python, job, inputs);
  };
}

function onRows(run) {
  return (inputs) => {
    const rows = inputs.map(toRows);
    return time(() => run(...rows));
  };
}

function mlHclust(points) {
  const heights = [];
  agnes(points, { method: 'ward2' }).traverse(
    ({ isLeaf, height }) => isLeaf || heights.push(height),
  );
  return heights.sort((a, b) => a - b);
}

function mlKmeans(points, start) {
  return kmeans(points, start.length, {
    initialization: start,
    maxIterations: 10,
    tolerance: 0,
  }).centroids.flat();
}

function jStatLoop(first, second) {
  return first.map((a, i) => {
    const b = second[i];
    const df = a.length + b.length - 2;
    const pooled = (jStat.sumsqerr(a) + jStat.sumsqerr(b)) / df;
    const t = (jStat.mean(a) - jStat.mean(b)) / Math.sqrt(pooled * (1 / a.length + 1 / b.length));
    return 2 * jStat.studentt.cdf(-Math.abs(t), df);
  });
}

async function broadcasting([input]) {
  const x = toTensor(input);
  const square = () => tf.sqrt(tf.sum(tf.squaredDifference(tf.expandDims(x, 1), x), 2));
  const { milliseconds, answer } = await time(() => readable(tf.tidy(square)));
  x.dispose();
  const [n] = input.shape;
  return { milliseconds, answer: answer.filter((_, i) => i % n > i / n) };
}

/** `tolerance` is for a rival that is less accurate than this library promises to be. */
export const RIVALS = [
  { name: 'fastcluster', job: linkageJob('ward', 10_000, 32), time: inPython('fastcluster') },
  { name: 'fastcluster', job: linkageJob('average', 10_000, 32), time: inPython('fastcluster') },
  { name: 'scikit-learn', job: kmeansJob(200_000, 32, 64), time: inPython('sklearn') },
  { name: 'ml-hclust', job: linkageJob('ward', 1000, 32), time: onRows(mlHclust) },
  { name: 'ml-kmeans', job: kmeansJob(20_000, 32, 64), time: onRows(mlKmeans) },
  { name: 'jStat, in a loop', job: TTEST, time: onRows(jStatLoop), tolerance: 1e-6 },
  {
    name: 'tfjs broadcasting on cpu',
    job: pdistJob(1000, 32),
    time: broadcasting,
    tolerance: 1e-6,
  },
];
