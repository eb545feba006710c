import '@tensorflow/tfjs-backend-cpu';
import * as tf from '@tensorflow/tfjs-core';
import { configure, distance, hierarchy, type NDArray } from 'tensorstats';
import { zscore } from 'tensorstats/stats';

async function cluster(scores: NDArray<2> | tf.Tensor) {
  const Z: NDArray<2> = await hierarchy.linkage(scores, { method: 'ward' });
  const labels: Int32Array = hierarchy.fcluster(Z, 2, { criterion: 'maxclust' });
  return { labels: [...labels], height: Z.get(-1, 2), isTensor: scores instanceof tf.Tensor };
}

export function misspelt(): void {
  // @ts-expect-error: this would compile if the declarations had been lost on the way.
  zscore([1, 2], { axsi: 0 });
}

async function main(): Promise<void> {
  const rows = [
    [1, 100],
    [2, 110],
    [8, 900],
    [9, 950],
    [1.5, 90],
  ];
  const line = Array.from({ length: 1500 }, (_, i) => [i, 0, 0, 0, 0, 0, 0, 0]);
  configure({ threads: 2 });
  const total: number = distance.pdist(line).data.reduce((sum, value) => sum + value);
  const host = await cluster(zscore(rows));
  const tensor = await cluster(zscore(tf.tensor(rows)));
  console.log(JSON.stringify({ host, tensor, totals: [total] }));
}

void main();
