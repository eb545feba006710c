// WGSL and Metal may regroup arithmetic, and assume that no value is NaN. Each case here is also run
// with its defence taken out, and must then go wrong.
import { stats } from 'tensorstats';
import { skewnessOf, stdOf, subtractExactly } from '#core/moments.js';
import { Directions } from '../../src/stats/summary/formulas/directions.js';
import { quantileOf } from '../../src/stats/summary/formulas/quantiles.js';
import { assert } from '../support/check.js';
import { droppingNaN, regrouping, runRewritten } from '../support/compilers.js';
import { normals, range } from '../support/data.js';
import { asOnHardware } from '../support/gpu.js';

const ANGLES = range(40).map((i) => 1000.5 + 977 * i);
const POWERS = range(41).map((i) => 4.25 * (i - 20));
const CLUSTER = Array.from(normals(50, 1, { offset: 1e7, scale: 3 }));
const NEAR_TEN_MILLION = [1, 2, 4, 8].map((step) => 1e7 + step);

/** Values, a formula, its answer or the function that gives it in float64, and the limits. */
const REGROUPED = {
  exp: [POWERS, ({ values }) => values.exp(), POWERS.map(Math.exp), { tolerance: 1e-6, floor: 0 }],
  sin: [ANGLES, ({ values }) => values.sin(), ANGLES.map(Math.sin)],
  cos: [ANGLES, ({ values }) => values.cos(), ANGLES.map(Math.cos)],
  circmean: [
    NEAR_TEN_MILLION,
    (_, batch) => new Directions(batch, 2 * Math.PI).mean(0),
    stats.circmean,
  ],
  std: [CLUSTER, (sample) => stdOf(sample, 0), (values) => stats.std(values, { ddof: 0 })],
  skew: [CLUSTER, (sample) => skewnessOf(sample), stats.skew],
  subtractExactly: [
    NEAR_TEN_MILLION,
    ({ values }) => subtractExactly(values, 1e7 + 0.3),
    [0.7, 1.7, 3.7, 7.7],
  ],
  'the position of a quantile': [
    range(100),
    (sample) =>
      quantileOf(
        sample,
        range(100).map((i) => i / 100),
        'inverted_cdf',
      ),
    range(100).map((i) => Math.max(0, Math.ceil((i / 100) * 100) - 1)),
  ],
};

const withNaN = (length) => range(length).map((i) => (i === 5 ? NaN : 1));

const SUMS = {
  'a short sum': [withNaN(40), (sample) => sample.sum(), [NaN]],
  'a long sum': [withNaN(5000), (sample) => sample.sum(), [NaN]],
  'a sum of both infinities': [[Infinity, -Infinity, ...range(40)], (x) => x.sum(), [NaN]],
  cumsum: [
    withNaN(80),
    ({ values }) => values.cumsum(),
    range(80).map((i) => (i < 5 ? i + 1 : NaN)),
  ],
};

function testCompiler(test, title, cases, compile, disarm) {
  for (const [name, [values, statistic, answer, limits]] of Object.entries(cases)) {
    const expected = () => (Array.isArray(answer) ? answer : [answer(values)]);
    const check = (t, rewrite) =>
      t.close(runRewritten(t.array(values), statistic, rewrite), expected(), limits);
    test(
      `${name} holds under a compiler that ${title}`,
      async (t) => {
        await check(t, compile);
        await asOnHardware(() => check(t, compile));
        const failure = await check(t, (source) => compile(disarm(source))).catch((error) => error);
        assert(
          / is .*, not /.test(failure?.message),
          `without its defence: ${failure ?? 'no harm'}`,
        );
      },
      { on: 'gpus' },
    );
  }
}

export default (test) => {
  testCompiler(test, 'regroups', REGROUPED, regrouping, (source) =>
    source.replace(/(fn pinned[^{]*){[^}]*}/, '$1{ return x; }'),
  );
  testCompiler(test, 'drops NaN', SUMS, droppingNaN, (source) =>
    source.replace('ordered(total, x)', 'true'),
  );
};
