import * as tf from '@tensorflow/tfjs';
import { integrate, special } from 'tensorstats';
import { assertThrows } from '../support/check.js';
import { range } from '../support/data.js';
import { checkGradients } from '../support/gradient.js';

const steps = (from, to, count = 200) =>
  range(count).map((i) => Math.fround(from + ((to - from) * i) / (count - 1)));
const powers = (from, to, count) => steps(from, to, count).map((e) => Math.fround(10 ** e));
const vector = (values) => ({ data: values.map(Math.fround), shape: [values.length] });

const CHANCES = [...powers(-37, 0), ...steps(0.01, 0.99)];
const SWEEPS = {
  erf: [...steps(-4, 4), ...powers(-30, 0)],
  erfc: steps(-4, 9),
  ndtr: steps(-12.5, 6),
  logNdtr: steps(-50, 12.5),
  erfinv: [...CHANCES, ...steps(-1, -0.999)],
  erfcinv: [...CHANCES, ...steps(1, 2)],
  ndtri: CHANCES,
  gammaln: [...steps(0, 6), ...powers(-30, 30)],
  logit: CHANCES,
};

const REAL = [-3, -0.7, 0, 0.3, 2];
const UNIT = [0.02, 0.3, 0.5, 0.9];
const SLOPES = {
  erf: [REAL],
  erfc: [REAL],
  ndtr: [REAL],
  logNdtr: [REAL],
  expit: [REAL],
  logExpit: [REAL],
  erfinv: [[0, ...UNIT]],
  erfcinv: [[1, ...UNIT]],
  ndtri: [UNIT],
  logit: [UNIT],
  gammaln: [[-1.5, 0.4, 1, 2, 3.9, 4, 9]],
  betaln: [
    [0.5, 2, 3, 9, 6],
    [1.5, 2, 8, 5, 6],
  ],
  xlogy: [[-1, 0, 2, 3], UNIT],
  xlog1py: [[-1, 0, 2, 3], UNIT],
  logsumexp: [[1, 3, 3, -2]],
};

export default (test) => {
  test(
    'device formulas agree with float64 across their range',
    async (t) => {
      for (const [name, x] of Object.entries(SWEEPS)) {
        await t.close(special[name](t.array(x)), special[name](x), { floor: 0 }, name);
      }
      const b = powers(-8, 12, 30);
      const a = b.map((value) => [value]);
      await t.close(special.betaln(t.array(a), t.array(b)), special.betaln(a, b), {}, 'betaln');
    },
    { on: 'tensors' },
  );

  test(
    'gradients match finite differences',
    async (t) => {
      for (const [name, args] of Object.entries(SLOPES)) {
        await checkGradients(t, (...x) => special[name](...x), args.map(vector), name);
      }
    },
    { on: 'cpu' },
  );

  test(
    'a function that finishes on the host refuses a gradient',
    async (t) => {
      const slope = tf.grad((x) => special.psi(x));
      await assertThrows(() => slope(t.array([1, 2])), 'psi: .*no gradient');
    },
    { on: 'tensors' },
  );

  test('empty input gives an empty result, or an empty sum', async (t) => {
    const empty = t.array([], [2, 0]);
    for (const result of [special.erf(empty), special.gammainc(2, empty)]) {
      await t.close(result.shape, [2, 0]);
      result.dispose?.();
    }
    await t.close(special.logsumexp(empty, { axis: 1 }), [-Infinity, -Infinity]);
    await t.close(integrate.simpson(empty), [0, 0]);
  });

  test('shapes that do not broadcast are named', async (t) => {
    const mismatched = () => special.betainc(t.array([1, 2]), 1, t.array([0, 0.5, 1]));
    await assertThrows(mismatched, 'betainc: .*a \\[2\\].*x \\[3\\]');
  });

  test('simpson takes a repeated position as a jump', async (t) => {
    await t.close(integrate.simpson(t.array([1, 1, 5, 5]), { x: t.array([0, 1, 1, 3]) }), 11);
  });
};
