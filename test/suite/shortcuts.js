// On the CPU, a few order statistics or counts of a long row are found without sorting it.
import { sharedRow } from '#kernels/formula/expr.js';
import { assertEqual, flatValues } from '../support/check.js';
import { normals, range } from '../support/data.js';
import { runFormula } from '../support/evaluate.js';

const LENGTH = 70_001;

const ROWS = {
  'normal values': (x) => x,
  'ascending values': (_, i) => i,
  'a short period': (_, i) => i % 7,
  'one value': () => 3,
  'mostly zeros': (x) => (x > 2 ? x : 0),
  'NaN and infinities': (x, i) => [x, NaN, x, Infinity, -Infinity][i % 5],
  'nothing but NaN': () => NaN,
};

const RANKS = [
  [35_000, 35_001],
  [LENGTH - 1, 0, NaN, -5, 1e9, 60_000],
  range(20).map((i) => 3500 * i),
];

const LIMITS = [
  range(41).map((i) => i / 8 - 2),
  [3, NaN, 0, Infinity, 0, -Infinity, 2 ** -20, 6, 3],
  [3],
];

export default (test) => {
  for (const [name, make] of Object.entries(ROWS)) {
    const rows = () => [1, 2].map((seed) => Array.from(normals(LENGTH, seed), make));
    const sorted = (row) => Float64Array.from(row).sort();

    test(
      `order statistics of ${name} are those of the sorted row`,
      async (t) => {
        const matrix = rows();
        const inOrder = matrix.map(sorted);
        for (const ranks of RANKS) {
          const found = runFormula(t, (x) => x.sort().take(sharedRow(ranks)), matrix);
          const at = (row, rank) => row[Math.min(Math.max(rank, 0), LENGTH - 1)] ?? NaN;
          const expected = inOrder.flatMap((row) => ranks.map((rank) => at(row, rank)));
          await assertEqual(await flatValues(found), expected);
        }
      },
      { on: 'cpus' },
    );

    test(
      `counts among ${name} are those of the sorted row`,
      async (t) => {
        const matrix = rows();
        for (const limits of LIMITS) {
          const both = (row, cuts) => row.countUpTo(cuts).concat(row.countBelow(cuts));
          const found = runFormula(t, (x) => both(x.sort(), sharedRow(limits)), matrix);
          const expected = matrix.flatMap((row) => [
            ...limits.map((limit) => row.filter((x) => x <= limit).length),
            ...limits.map((limit) => row.filter((x) => x < limit).length),
          ]);
          await assertEqual(await flatValues(found), expected);
        }
      },
      { on: 'cpus' },
    );
  }
};
