// Records the requests of real calls, and hands the addon spoilt copies of them.
import * as tf from '@tensorflow/tfjs';
import { distance, hierarchy, stats, vq } from 'tensorstats';
import { Addon } from '#kernels/engines/native/addon.js';
import { Random } from '#core/random.js';
import { normals } from '../support/data.js';

const array = (...shape) => ({
  data: normals(
    shape.reduce((a, b) => a * b),
    shape[0],
  ),
  shape,
});

async function makeCalls() {
  stats.zscore(array(37, 11));
  stats.zscore(tf.tensor(array(2100, 3).data, [2100, 3]));
  stats.gmean(array(19, 21), { axis: 1 });
  stats.trimMean(array(19, 21), 0.1, { axis: 1 });
  stats.rankdata(array(19, 21), { axis: 1, method: 'dense' });
  stats.median(array(17_000));
  stats.histogram(array(17_000));
  stats.cov(array(9, 140));
  await stats.kendalltau(array(50), array(50));
  await stats.bootstrap([array(30)], stats.mean, { nResamples: 20, seed: 1 });
  distance.pdist(array(21, 5), { metric: 'canberra' });
  distance.kNearest(array(9, 5), array(40, 5), 3);
  await vq.kmeans2(array(60, 3), 4, { seed: 1, iter: 1 });
  await hierarchy.silhouette(array(20, 3), new Int32Array(20).fill(1, 10));
  await hierarchy.linkage(array(30, 2), { method: 'centroid' });
  await hierarchy.linkage(array(2050, 2), { method: 'ward' });
  await hierarchy.linkage(array(1024, 2), { method: 'average' });
  tf.grad((x) => tf.sum(distance.pdist(x)))(tf.tensor(array(9, 3).data, [9, 3]));
}

/** The first request of each routine and length. */
async function record() {
  const requests = new Map();
  const { run } = Addon.prototype;
  Addon.prototype.run = function (name, description, arrays) {
    const numbers = [2, description].flat(Infinity).map(Number);
    const key = `${name} ${numbers.length}`;
    if (!requests.has(key)) {
      const copies = arrays.map((each) => each.slice());
      requests.set(key, { name, routine: this.routines[name], numbers, arrays: copies });
    }
    run.call(this, name, description, arrays);
  };
  await makeCalls();
  return [...requests.values()];
}

const ODD_NUMBERS = [0, 1, 2, 3, 7, 64, 257, -1, 0.5, 2 ** 31 - 1, 2 ** 53, Infinity, NaN];
const NOT_ARRAYS = [
  undefined,
  null,
  3,
  'text',
  [1, 2],
  new Uint8Array(99),
  new DataView(new ArrayBuffer(8)),
];

function spoil({ numbers, arrays }, random) {
  const pick = (list) => list[random.below(list.length)];
  const args = [Float64Array.from(numbers), ...arrays.map((each) => each.slice())];
  const [place, which] = [random.below(numbers.length), random.below(args.length)];
  const spoilers = [
    () => (args[0][place] = pick(ODD_NUMBERS)),
    () => (args[0][place] = pick(numbers)),
    () => (args[0][place] += pick([-1, 1])),
    () => (args[which] = args[which].slice(0, random.below(args[which].length))),
    () => (args[which] = pick([...NOT_ARRAYS, ...args])),
    () => args[which].fill(pick(ODD_NUMBERS), random.below(args[which].length)),
  ];
  pick(spoilers)();
  return args;
}

export async function spoiltRequests(rounds) {
  const random = new Random(1);
  const outcomes = {};
  for (const request of await record()) {
    const seen = (outcomes[request.name] ??= { ran: 0, refused: 0 });
    const size = request.arrays.reduce((total, { length }) => total + length, 0);
    for (let round = 0; round < (size > 1e5 ? rounds / 10 : rounds); round++) {
      const args = spoil(request, random);
      try {
        request.routine(...args);
        seen.ran++;
      } catch (error) {
        if (error.code !== 'request' && error.code !== 'memory') {
          throw error;
        }
        seen.refused++;
      }
    }
  }
  return outcomes;
}
