import { cached } from '#kernels/cached.js';
import type { Call } from '#core/call.js';
import { isTensor, type HostArray, type Input } from '#core/input.js';
import { readAsync } from '#core/read.js';

/** Labels of any values, renumbered from 0. */
export interface Clusters {
  /** Each observation's cluster. */
  readonly labels: HostArray;
  /** The observations in order of their clusters. */
  readonly order: HostArray;
  readonly sizes: Float64Array;
}

export async function toClusters(call: Call, given: Input): Promise<Clusters> {
  const values = isTensor(given) ? await readAsync(call, given) : given.data;
  const n = values.length;
  const numbers = new Map<number, number>();
  const labels = Float64Array.from(values, (value, at) => {
    if (Number.isNaN(value)) {
      throw call.error(`labels must not be NaN, but labels[${at}] is`);
    }
    return cached(numbers, value, () => numbers.size);
  });
  if (numbers.size < 2 || numbers.size >= n) {
    throw call.error(
      `labels must name at least 2 clusters and fewer than the ${n} observations, ` +
        `but name ${numbers.size}`,
    );
  }
  const sizes = new Float64Array(numbers.size);
  labels.forEach((label) => sizes[label]++);
  const order = labels.map((_, at) => at).sort((a, b) => labels[a] - labels[b]);
  return { labels: { data: labels, shape: [n] }, order: { data: order, shape: [n] }, sizes };
}
