import { stats } from 'tensorstats';
import { stackColumns } from './matrices.js';

const BINS = 16;
const EACH_COLUMN = { axis: 1, nanPolicy: 'omit' };

/** The usual statistics and a histogram of each column, all columns in one batch. */
export async function summarise({ columns }, { put, read }) {
  const batch = put(stackColumns(columns, [...columns[0].values.keys()]));
  const { nobs, minmax, ...moments } = stats.describe(batch, EACH_COLUMN);
  const median = stats.median(batch, EACH_COLUMN);
  const histogram = stats.histogram(batch, { ...EACH_COLUMN, bins: BINS });
  const results = { count: nobs, min: minmax[0], max: minmax[1], median, ...moments, ...histogram };

  const entries = Object.entries(results).map(async ([key, result]) => [key, await read(result)]);
  const found = Object.fromEntries(await Promise.all(entries));
  return columns.map(({ values }, col) => ({
    missing: values.length - found.count[col],
    mean: found.mean[col],
    deviation: Math.sqrt(found.variance[col]),
    min: found.min[col],
    median: found.median[col],
    max: found.max[col],
    counts: Array.from(found.hist.subarray(col * BINS, (col + 1) * BINS)),
  }));
}
