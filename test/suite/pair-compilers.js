// The shaders for pairs of rows, under a compiler that regroups arithmetic and assumes that no value
// is NaN. Each case is also run with its defence taken out, and must then go wrong.
import * as tf from '@tensorflow/tfjs';
import { distance, vq } from 'tensorstats';
import { Call } from '#core/call.js';
import { euclideanMeasure, nearestRows } from '../../src/distance/nearest/rows.js';
import { assert } from '../support/check.js';
import { droppingNaN, regrouping, rewritten } from '../support/compilers.js';
import { normals } from '../support/data.js';
import { asOnHardware, asOnSoftware } from '../support/gpu.js';
import { withChangedShaders } from '../support/pair-shaders.js';

const withoutPins = (source) => source.replace(/(fn pinned[^{]*\{)[^}]*\}/, '$1 return x; }');

const withoutTestsForNaN = (source) =>
  source
    .replace(/(fn plus[^{]*\{)[^}]*\}/, '$1 return total + x; }')
    .replace(/bitcast<f32>\(max\(bitcast<u32>\((\w+ \+ \w+)\), .*;/g, '$1;');

/** `check` has to pass under `compiler`, and to fail once `disarm` has been at the source. */
async function survives(compiler, disarm, check) {
  const under = (rewrite) => withChangedShaders((shader) => rewritten(shader, rewrite), check);
  await under(compiler);
  const failure = await under((source) => compiler(disarm(source))).catch((error) => error);
  assert(/^result\S* is .*, not /.test(failure?.message), `without its defence: ${failure}`);
}

function withNaN(rows, cols) {
  return { data: normals(rows * cols, 1).fill(NaN, cols + 5, cols + 6), shape: [rows, cols] };
}

export default (test) => {
  const onGpus = (name, run) => test(name, run, { on: 'gpus' });

  for (const [form, shape, asOn, on = 'gpus'] of [
    ['plain', [3, 9], asOnSoftware],
    ['segmented', [3, 3000], asOnSoftware],
    ['packed', [185, 13], asOnSoftware],
    ['tiled', [185, 13], asOnHardware, 'webgpu'],
  ]) {
    async function run(t) {
      const rows = withNaN(...shape);
      const tensor = t.array(rows.data, shape);
      // The weights make the terms signed.
      for (const w of [undefined, normals(shape[1], 2).map(Math.abs)]) {
        const pdist = (X) => distance.pdist(X, { metric: 'cityblock', w });
        const check = () => asOn(() => t.close(pdist(tensor), pdist(rows)));
        await survives(droppingNaN, withoutTestsForNaN, check);
      }
    }
    test(`${form} pairwise sums carry NaN by its bits`, run, { on });
  }

  onGpus('the sums of a gradient carry NaN by its bits', async (t) => {
    const [A, B] = [t.array([[1]]), t.array([[2], [NaN], [3]])];
    const total = (rows) => tf.sum(distance.cdist(rows, B, { metric: 'sqeuclidean' }));
    await survives(droppingNaN, withoutTestsForNaN, () => t.close(tf.grad(total)(A), [[NaN]]));
  });

  onGpus('split rows keep their offsets under regrouping', async (t) => {
    const [a, b] = [t.array([[1e7, 0.25]]), t.array([[1e7, 0.125]])];
    await survives(regrouping, withoutPins, async () => {
      const found = nearestRows(new Call('test'), euclideanMeasure('squared'), a, b, {
        split: true,
      });
      await t.close(found, { indices: [[0]], distances: [[1 / 64]] });
    });
  });

  onGpus('sums by label keep their low digits under regrouping', async (t) => {
    const values = normals(600, 3).map((x, at) => x + (at % 2 ? 1e5 : -1e5));
    const cluster = (points) => vq.kmeans2(points, [-1e5, 1e5], { iter: 1 });
    const [points, expected] = [t.array(values), await cluster(values)];
    await survives(regrouping, withoutPins, async () =>
      t.close(await cluster(points), expected, { tolerance: 1e-12 }),
    );
  });
};
