// On the CPU, very long slices are cut into blocks. Alone, each of these is short enough to stay whole.
import { stats } from 'tensorstats';
import { assertEqual, flatValues } from '../support/check.js';
import { normals, range } from '../support/data.js';

/** With three slices side by side, the last block is one column wide. */
const LENGTH = 3 * 10_922 + 1;
const SHAPE = [2, LENGTH, 3];

const VALUES = normals(6 * LENGTH, 1, { offset: 10 }).map((x, i) => (i % 999 === 0 ? NaN : x));
const WEIGHTS = normals(LENGTH, 2, { offset: 10 });

const slicesOf = (values) =>
  range(6).map((slice) => {
    const first = Math.floor(slice / 3) * 3 * LENGTH + (slice % 3);
    return range(LENGTH).map((k) => values[first + 3 * k]);
  });

export default (test) => {
  for (const nanPolicy of ['omit', 'propagate']) {
    test(
      `tall tables give what their columns do alone, with nanPolicy ${nanPolicy}`,
      async (t) => {
        const x = t.array(VALUES, SHAPE);
        const slices = slicesOf(VALUES);
        for (const name of ['mean', 'gmean', 'std', 'kurtosis', 'tmin', 'tmax']) {
          await t.close(
            await flatValues(stats[name](x, { axis: 1, nanPolicy })),
            slices.map((slice) => stats[name](slice, { nanPolicy })),
          );
        }
        await t.close(
          await flatValues(
            stats.hmean(x, { axis: 1, nanPolicy, weights: t.array(WEIGHTS, [LENGTH, 1]) }),
          ),
          slices.map((slice) => stats.hmean(slice, { nanPolicy, weights: WEIGHTS })),
        );
        await t.close(
          slicesOf(await flatValues(stats.zscore(x, { axis: 1, nanPolicy }))),
          slices.map((slice) => stats.zscore(slice, { nanPolicy }).toArray()),
        );
      },
      { on: 'cpus' },
    );
  }

  test(
    'blocks of long rows see every value once',
    async (t) => {
      const length = 2 ** 20 + 3;
      const values = new Float32Array(2 * length).map((_, i) => (i < length ? i : -1));
      const x = t.array(values, [2, length]);
      await t.close(stats.mean(x, { axis: 1 }), [(length - 1) / 2, -1]);
      await assertEqual(stats.tmin(x, { axis: 1 }), [0, -1]);
      await assertEqual(stats.tmax(x, { axis: 1 }), [length - 1, -1]);
      await assertEqual(await flatValues(stats.std(x, { axis: 1 })).then(([, flat]) => flat), 0);
    },
    { on: 'cpus' },
  );
};
