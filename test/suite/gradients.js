import * as tf from '@tensorflow/tfjs';
import { stats } from 'tensorstats';
import { assertEqual } from '../support/check.js';
import { normals } from '../support/data.js';
import { checkGradients } from '../support/gradient.js';

const FUNCTIONS = {
  gmean: stats.gmean,
  hmean: stats.hmean,
  pmean: (a, options) => stats.pmean(a, -1.5, options),
  mean: stats.mean,
  tmean: (a, options) => stats.tmean(a, { limits: [2.5, null], ...options }),
  variance: stats.variance,
  std: stats.std,
  tvar: (a, options) => stats.tvar(a, { limits: [null, 3.6], ...options }),
  tstd: stats.tstd,
  trimMean: (a, options) => stats.trimMean(a, 0.25, options),
  zscore: stats.zscore,
};
const MEANS = ['gmean', 'hmean', 'pmean'];

function positive(shape, seed) {
  return { data: normals(tf.util.sizeFromShape(shape), seed, { offset: 3, scale: 0.5 }), shape };
}

const CUBE = positive([2, 6, 2], 1);
const HOLES = { ...CUBE, data: CUBE.data.map((value, i) => (i % 7 === 3 ? NaN : value)) };
const MASK = [[0], [0], [1], [0], [0], [0]];

const gradientAt = (t, fn, values) => tf.grad((a) => fn(a))(t.array(values));

export default (test) => {
  for (const [name, fn] of Object.entries(FUNCTIONS)) {
    test(
      `${name} has the gradient that finite differences give`,
      async (t) => {
        const check = (array, options) =>
          checkGradients(t, (a) => fn(a, options), [array], JSON.stringify(options));
        await check(HOLES, { axis: 1, nanPolicy: 'omit', mask: MASK });
        if (!t.onGpu) {
          await check(CUBE, { axis: [0, 2] });
          await check(HOLES, { axis: 1 });
        }
      },
      { on: 'tensors' },
    );
  }

  test(
    'weights have gradients too, whether shared or one for each entry',
    async (t) => {
      for (const name of t.onGpu ? ['hmean'] : MEANS) {
        const fn = (a, weights) => FUNCTIONS[name](a, { axis: 1, weights, nanPolicy: 'omit' });
        for (const shape of t.onGpu
          ? [[6, 1]]
          : [
              [6, 1],
              [2, 6, 2],
              [6, 2],
            ]) {
          await checkGradients(t, fn, [HOLES, positive(shape, 2)], name);
        }
      }
    },
    { on: 'tensors' },
  );

  test(
    'a constant slice gives even shares to a mean, and zero to a spread or a score',
    async (t) => {
      for (const [name, fn] of Object.entries(FUNCTIONS)) {
        if (!t.onGpu || ['mean', 'std'].includes(name)) {
          const share = name.endsWith('mean') ? 0.25 : 0;
          const expected = name === 'trimMean' ? [0, 0.5, 0.5, 0] : [share, share, share, share];
          await t.close(gradientAt(t, fn, [3, 3, 3, 3]), expected, {}, name);
        }
      }
    },
    { on: 'tensors' },
  );

  test(
    'an entry that is left out gets exactly zero, whatever it holds',
    async (t) => {
      for (const [name, fn] of Object.entries(FUNCTIONS)) {
        const masked = (a) => fn(a, { mask: [1, 1, 1, 1, 0, 0, 0] });
        const gradient = gradientAt(t, masked, [NaN, Infinity, 0, -1, 2.75, 3, 3.5]);
        const values = await gradient.array();
        gradient.dispose();
        await assertEqual(values.slice(0, 4).map(Math.abs), [0, 0, 0, 0], name);
        await t.close(values.slice(4), gradientAt(t, fn, [2.75, 3, 3.5]), {}, name);
      }
    },
    { on: ['cpu', 'wasm'] },
  );

  test(
    'gradients keep their accuracy under a large offset and at extreme scales',
    async (t) => {
      const unit = [-1, -1, -1, 3].map((deviation) => deviation / (4 * Math.sqrt(3)));
      for (const [offset, scale] of [
        [1e6, 1],
        [0, 1e30],
        [0, 1e-30],
      ]) {
        const values = [0, 0, 0, 1].map((value) => offset + scale * value);
        await t.close(gradientAt(t, stats.std, values), unit, { floor: 0 });
        await t.close(gradientAt(t, stats.mean, values), [0.25, 0.25, 0.25, 0.25], { floor: 0 });
      }
    },
    { on: 'tensors' },
  );
};
