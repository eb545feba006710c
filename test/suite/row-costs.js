// What statistics ask of a GPU, in counts that hold on any: passes, reads and shaders.
import * as tf from '@tensorflow/tfjs';
import { stats } from 'tensorstats';
import { assert } from '../support/check.js';
import { normals, range } from '../support/data.js';
import { asOnHardware, asOnSoftware } from '../support/gpu.js';
import { countWork } from '../support/work.js';

const PAIR = [
  [2000, 100],
  [2000, 100],
];
const SQUARE = [[1000, 1000]];

/** The shapes of the arguments, the call, and the most passes on WebGPU and on WebGL. */
const BUDGETS = {
  ttestInd: [PAIR, (a, b) => stats.ttestInd(a, b, { axis: 1 }), 3, 4],
  mannwhitneyu: [PAIR, (a, b) => stats.mannwhitneyu(a, b, { axis: 1 }), 8, 9],
  'tstd of columns': [SQUARE, (x) => stats.tstd(x), 1, 2],
  'tstd with limits': [SQUARE, (x) => stats.tstd(x, { axis: 1, limits: [-1, 2] }), 1, 2],
};

const SELECTIONS = {
  quantile: (x) => stats.quantile(x, 0.3),
  median: (x) => stats.median(x),
  iqr: (x) => stats.iqr(x),
};

/** Functions that only the shaders of a selection call, and only those of a sort. */
const SELECTING = /prefixOf\(/;
const SORTING = /(keyAt|keysAt|precedes)\(/;

const formsOf = (t) => (t.target === 'webgpu' ? [asOnSoftware, asOnHardware] : [asOnSoftware]);

/** Counts a call with the read of its result, and checks that result against the host's. */
async function countChecked(t, arrays, compute, within) {
  const tensors = arrays.map(({ data, shape }) => t.array(data, shape));
  const expected = await compute(...arrays);
  tensors.forEach((tensor) => tf.dispose(stats.tmin(tensor)));
  return countWork(() => within(async () => t.close(await compute(...tensors), expected)));
}

const arrayOf = (shape, seed) => ({
  data: normals(
    shape.reduce((a, b) => a * b),
    seed,
  ),
  shape,
});

export default (test) => {
  const onGpus = (name, run) => test(name, run, { on: 'gpus' });

  for (const [name, [shapes, compute, webgpu, webgl]] of Object.entries(BUDGETS)) {
    onGpus(`${name} takes ${webgpu} passes, ${webgl} on WebGL, and one read`, async (t) => {
      for (const within of formsOf(t)) {
        const { passes, reads } = await countChecked(t, shapes.map(arrayOf), compute, within);
        assert(passes <= { webgpu, webgl }[t.target], `${passes} passes`);
        assert(reads === 1, `${reads} reads`);
      }
    });
  }

  for (const [name, compute] of Object.entries(SELECTIONS)) {
    onGpus(`${name} of a long row is selected, and nothing is sorted`, async (t) => {
      const length = name === 'quantile' ? 1e6 : 1e5;
      for (const within of formsOf(t)) {
        const { passes, sources } = await countChecked(t, [arrayOf([length], 1)], compute, within);
        assert(SELECTING.test(sources.join()) && !SORTING.test(sources.join()), 'a sort ran');
        assert(passes <= (within === asOnHardware ? 18 : 35), `${passes} passes`);
      }
    });
  }

  onGpus('many quantiles of a long row are taken from one sort', async (t) => {
    const deciles = (x) =>
      stats.quantile(
        x,
        range(11).map((i) => i / 10),
      );
    const { sources } = await countChecked(t, [arrayOf([1e4], 1)], deciles, asOnSoftware);
    assert(SORTING.test(sources.join()) && !SELECTING.test(sources.join()), 'a selection ran');
  });

  for (const name of ['kruskal', 'fOneway', 'levene', 'bartlett', 'fligner', 'medianTest']) {
    onGpus(`${name} needs no more shaders for 150 groups than for 3`, async (t) => {
      const shadersFor = async (lengths) => {
        const groups = lengths.map((length, seed) => arrayOf([length], seed));
        const compute = (...samples) => stats[name](samples);
        return (await countChecked(t, groups, compute, asOnSoftware)).shaders;
      };
      const few = await shadersFor([700, 801, 902]);
      const many = await shadersFor(range(150).map((i) => 33 + (i % 7)));
      assert(many <= few, `${many} shaders, against ${few}`);
    });
  }
};
