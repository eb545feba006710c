import { stats } from 'tensorstats';
import { stackColumns } from './matrices.js';

const EACH_COLUMN = { axis: 1, nanPolicy: 'omit' };
const WELCH = { ...EACH_COLUMN, equalVar: false };

const TESTS = {
  means: {
    two: { title: 'Welch’s t-test', symbol: 't', run: ([a, b]) => stats.ttestInd(a, b, WELCH) },
    many: { title: 'Welch’s ANOVA', symbol: 'F', run: (groups) => stats.fOneway(groups, WELCH) },
  },
  ranks: {
    two: {
      title: 'Mann–Whitney test',
      symbol: 'U',
      run: ([a, b]) => stats.mannwhitneyu(a, b, EACH_COLUMN),
    },
    many: {
      title: 'Kruskal–Wallis test',
      symbol: 'H',
      run: (groups) => stats.kruskal(groups, EACH_COLUMN),
    },
  },
};

const ADJUSTMENTS = {
  bh: stats.falseDiscoveryControl,
  by: stats.falseDiscoveryControl,
  holm: stats.adjustPvalues,
  bonferroni: stats.adjustPvalues,
};

/** Tests every column at once for a difference between `groups`, which are lists of rows. */
export async function compareGroups({ columns, groups, compare, adjustment }, { put }) {
  const { title, symbol, run } = TESTS[compare][groups.length === 2 ? 'two' : 'many'];
  const { statistic, pvalue } = await run(groups.map((rows) => put(stackColumns(columns, rows))));
  const adjusted = await ADJUSTMENTS[adjustment](pvalue, { method: adjustment });
  const results = columns.map(({ name }, col) => ({
    name,
    statistic: statistic.get(col),
    pvalue: pvalue.get(col),
    adjusted: adjusted.get(col),
  }));
  return { title, symbol, results };
}
