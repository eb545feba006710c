// Each rule of differentiation, against differences of the same formula in float64.
import * as tf from '@tensorflow/tfjs';
import { sharedRow, where } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { reduceSlices } from '#core/statistic.js';
import { assertEqual } from '../support/check.js';
import { normals } from '../support/data.js';
import { checkGradients } from '../support/gradient.js';

function statistic(formula, axis = 1) {
  return (a, b) =>
    reduceSlices(
      new Call('formula', { differentiable: true }),
      b ? { a, b } : { a },
      { axis, nanPolicy: 'propagate' },
      (sample, _, other) => formula(sample.values, other).sum(),
    );
}

const FORMULAS = {
  arithmetic: (x, y) => x.mul(y).sub(y.div(x)).add(x.neg().abs().sqrt()).mul(x.floor()),
  exponentials: (x, y) => x.log().mul(y.log1p()).add(x.exp()).mul(y.expm1()).add(x.pow(y)),
  angles: (x, y) => x.sin().mul(y.cos()).add(x.atan2(y)),
  choices: (x, y) => where(x.lt(y), x.square(), y).add(x.atMost(y).mul(x.atLeast(y).exp())),
  reductions: (x, y) => x.sub(x.mul(y).min()).mul(x.max()).div(x.square().sum()),
  'row operations': (x, y) =>
    x.sort().mul(y).cumsum().concat(x.take(2)).concat(x.mul(y)).cumsum().sqrt(),
  'taking columns more than once, or never': (x, y) =>
    x
      .mul(y)
      .take(sharedRow(Float64Array.of(2, 0, 2, 9, 2, 2, -1)))
      .cumsum()
      .sqrt(),
  'taking several times from one column': (x, y) => x.sum().take(y).mul(x).mul(y),
};

const positive = (shape, seed) => ({
  data: normals(tf.util.sizeFromShape(shape), seed, { offset: 2, scale: 0.3 }),
  shape,
});

export default (test) => {
  for (const [name, formula] of Object.entries(FORMULAS)) {
    test(
      `the gradients of ${name} match finite differences, however the arguments broadcast`,
      async (t) => {
        for (const shape of [[2, 4, 3], [4, 1], [2, 1, 3], []]) {
          await checkGradients(t, statistic(formula), [positive([2, 4, 3], 1), positive(shape, 2)]);
        }
      },
      { on: ['cpu', 'wasm'] },
    );
  }

  test(
    'a branch that is not taken and a detached value pass nothing back',
    async (t) => {
      const guarded = statistic((x) => where(x.gt(0), x.sqrt().mul(x.detach()), 0), 0);
      await assertEqual(tf.grad((x) => guarded(x))(t.array([-1, 0, 4])), [0, 0, 1]);
    },
    { on: 'tensors' },
  );

  test(
    'a gradient has a gradient, also where the first one is zero',
    async (t) => {
      const slope = tf.grad((x) => statistic((values) => values.square().mul(values.exp()), 0)(x));
      await t.close(tf.grad(slope)(t.array([0, 1])), [2, 7 * Math.E]);
      const ofSorted = tf.grad((x) => statistic((values) => values.sort().cumsum().square(), 0)(x));
      await t.close(tf.grad(ofSorted)(t.array([5, 1, 3])), [6, 12, 10]);
    },
    { on: ['cpu', 'wasm'] },
  );
};
