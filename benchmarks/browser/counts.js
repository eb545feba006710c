// What some typical jobs ask of a GPU. Unlike times, these numbers hardly depend on the hardware.
import { stats, vq } from 'tensorstats';
import { formatBytes } from '../../kernels/errors.js';
import { countWork } from '../../test/support/work.js';
import { normals, readable, showTime, time } from '../measure.js';
import { withTensors } from './device.js';

const samples = (count, shape) => () =>
  Array.from({ length: count }, (_, i) => normals(shape, i + 1));

const JOBS = [
  ['ttestInd 2000×100', samples(2, [2000, 100]), (a, b) => stats.ttestInd(a, b, { axis: 1 })],
  [
    'mannwhitneyu 2000×100',
    samples(2, [2000, 100]),
    (a, b) => stats.mannwhitneyu(a, b, { axis: 1 }),
  ],
  [
    'kmeans2 2000×32, k 16, 10 iterations',
    samples(1, [2000, 32]),
    (x) => vq.kmeans2(x, 16, { iter: 10, minit: 'points', seed: 1 }),
  ],
  ['quantile of 1e6 values', samples(1, [1e6]), (x) => readable(stats.quantile(x, 0.3))],
  ['tstd 1000×1000', samples(1, [1000, 1000]), (x) => readable(stats.tstd(x, { axis: 1 }))],
  ['kruskal, 3 groups', samples(3, [20]), (...groups) => stats.kruskal(groups)],
  ['kruskal, 150 groups', samples(150, [20]), (...groups) => stats.kruskal(groups)],
];

export const counts = {
  title: 'Work',
  columns: ['job', 'passes', 'shaders', 'reads', 'waits', 'read back', 'first call', 'later calls'],
  jobs: () => JOBS.map(([name, inputs, call]) => ({ name, inputs, call })),
  run: ({ name, inputs, call }) =>
    withTensors(inputs(), async (tensors) => {
      const run = () => call(...tensors);
      const { first, milliseconds } = await time(run, { minRuns: 1, budget: 300 });
      const { passes, shaders, reads, waits, bytesRead } = await countWork(run);
      const cells = [passes, shaders, reads, waits].map(String);
      const times = [first, milliseconds].map(showTime);
      return { rows: [[name, ...cells, formatBytes(bytesRead), ...times]], faults: [] };
    }),
};
