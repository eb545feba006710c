// Ties each batched result to the same slices computed alone, on the host, without a mask.
import { stats } from 'tensorstats';
import { assertEqual, plain } from '../support/check.js';
import { normals, range, toRows } from '../support/data.js';

const LENGTH = 9;
const [first, second, third] = toRows(normals(3 * LENGTH, 7, { offset: 5 }), LENGTH);
const withNaN = (row, ...columns) => row.map((value, i) => (columns.includes(i) ? NaN : value));
const masking = (...columns) => range(LENGTH).map((i) => columns.includes(i));

const SLICES = [
  { values: first, mask: masking() },
  { values: withNaN(second, 0, 4), mask: masking(8) },
  { values: withNaN(third, 2), mask: masking(2, 3) },
  { values: [2, 1, 2, 3, 1, 2, 3, 3, 3], mask: masking(0) },
  { values: first.map(() => Math.fround(0.7)), mask: masking(1) },
  { values: first.map(() => NaN), mask: masking() },
  { values: second, mask: masking(...range(LENGTH)) },
  { values: third, mask: masking(...range(LENGTH - 1)) },
];
const OTHER = [3, 4.5, 8];

const simple = (names, extra = {}) =>
  Object.fromEntries(
    names.split(' ').map((name) => [name, (a, o) => stats[name](a, { ...o, ...extra })]),
  );
const withArgument = (names, argument) =>
  Object.fromEntries(names.split(' ').map((name) => [name, (a, o) => stats[name](a, argument, o)]));

function againstOther(name) {
  return (a, { mask, ...options }) => stats[name](a, OTHER, { ...options, uMask: mask });
}

/** These give an array, or an object of arrays, with an entry or a row for each slice. */
const PER_SLICE = {
  ...simple('mean gmean hmean median variance std sem variation gstd skew kurtosis iqr mode'),
  ...simple('medianAbsDeviation tiecorrect entropy circmean circvar circstd'),
  ...simple('tmean tvar tstd tsem', { limits: [0.5, 5.5] }),
  ...simple('tmin', { lowerlimit: 2 }),
  ...simple('tmax', { upperlimit: 5 }),
  ...simple('moment', { order: 3 }),
  ...simple('histogram', { bins: 3 }),
  ...simple('cumfreq relfreq', { numbins: 2, defaultreallimits: [1, 6] }),
  ...withArgument('pmean percentileofscore', 3),
  ...withArgument('trimMean', 0.2),
  ...withArgument('quantile', [0.3, 0.8]),
  ...withArgument('scoreatpercentile', 40),
  wassersteinDistance: againstOther('wassersteinDistance'),
  energyDistance: againstOther('energyDistance'),
  zmap: (a, o) => stats.zmap(OTHER, a, o),
  describe(a, o) {
    const { minmax, ...rest } = stats.describe(a, o);
    return { ...rest, min: minmax[0], max: minmax[1] };
  },
  binnedStatistic(a, o) {
    const { binnumber, ...rest } = stats.binnedStatistic(a, a, {
      ...o,
      statistic: 'median',
      bins: 3,
    });
    binnumber.dispose?.();
    return rest;
  },
};

/** These give a value for each entry, and NaN for those left out. */
const PER_ENTRY = {
  ...simple('zscore gzscore rankdata'),
  ...simple('winsorize', { limits: 0.2 }),
  obrientransform: (a, o) => stats.obrientransform([a], o)[0],
};

/** These give slices of differing lengths, which end in NaN. */
const PADDED = withArgument('trimboth trim1', 0.2);

/** A result as an object of nested lists. */
async function fieldsOf(result) {
  const isRecord = Object.getPrototypeOf(result) === Object.prototype;
  const entries = Object.entries(isRecord ? result : { value: result });
  return Object.fromEntries(
    await Promise.all(entries.map(async ([key, value]) => [key, await plain(value)])),
  );
}

function counted({ values, mask }, nanPolicy) {
  return range(LENGTH).filter(
    (i) => !mask[i] && !(nanPolicy === 'omit' && Number.isNaN(values[i])),
  );
}

function batchOf(t) {
  return {
    a: t.array(SLICES.map(({ values }) => values)),
    mask: t.array(SLICES.map(({ mask }) => mask)),
  };
}

export default (test) => {
  /** `arrange` puts the result for a slice alone into the form that it has in the batch. */
  function tie(functions, arrange, { readsDevice = false } = {}) {
    for (const [name, compute] of Object.entries(functions)) {
      const run = async (t) => {
        const { a, mask } = batchOf(t);
        // A GPU compiles new shaders for each policy, and this is the one that its fixtures use.
        for (const nanPolicy of t.onGpu ? ['omit'] : ['omit', 'propagate']) {
          const call = () => compute(a, { axis: -1, mask, nanPolicy });
          const batched = await fieldsOf(readsDevice ? call() : t.withoutReads(call));
          for (const [row, slice] of SLICES.entries()) {
            const kept = counted(slice, nanPolicy);
            const alone = await fieldsOf(
              compute(
                kept.map((i) => slice.values[i]),
                {},
              ),
            );
            for (const [key, value] of Object.entries(alone)) {
              const actual = batched[key][row];
              await t.close(actual, arrange(value, kept, actual), {}, `${nanPolicy}.${row}.${key}`);
            }
          }
        }
      };
      const on = ['quantile', 'describe', 'winsorize', 'trim1'].includes(name) ? 'all' : 'cpus';
      test(`${name} gives each slice what it gives alone`, run, { on });
    }
  }

  tie(PER_SLICE, (value) => value);
  tie(PER_ENTRY, (values, kept) => range(LENGTH).map((i) => values[kept.indexOf(i)] ?? NaN));
  tie(
    PADDED,
    (values, _, { length }) => range(Math.max(length, values.length)).map((i) => values[i] ?? NaN),
    { readsDevice: true },
  );

  for (const name of ['cov', 'corrcoef']) {
    test(`${name} gives each pair what the observations that they share give alone`, async (t) => {
      const { a, mask } = batchOf(t);
      for (const nanPolicy of t.onGpu ? ['omit'] : ['omit', 'propagate']) {
        const batched = await plain(t.withoutReads(() => stats[name](a, { mask, nanPolicy })));
        for (const [i, u] of SLICES.entries()) {
          for (const [j, v] of SLICES.entries()) {
            const shared = counted(u, nanPolicy).filter((k) => counted(v, nanPolicy).includes(k));
            const pair = [u, v].map(({ values }) => shared.map((k) => values[k]));
            await t.close(batched[i][j], stats[name](pair).get(0, 1), {}, `${nanPolicy}.${i}.${j}`);
          }
        }
      }
    });
  }

  test(
    'the functions of a single sample leave out what is masked or omitted',
    async (t) => {
      const { values, mask } = SLICES[1];
      const alone = counted(SLICES[1], 'omit').map((i) => values[i]);
      const [a, options] = [t.array(values), { mask, nanPolicy: 'omit' }];
      const limits = { low: 1.5, high: 1.5 };
      await t.close(stats.sigmaclip(a, { ...options, ...limits }), stats.sigmaclip(alone, limits));
      await assertEqual(stats.ecdf(a, options), stats.ecdf(alone));
      await assertEqual(
        stats.gaussianKde(a, options).pdf(OTHER),
        stats.gaussianKde(alone).pdf(OTHER),
      );
    },
    { on: 'cpus' },
  );
};
