import { RECURRENCES } from '#kernels/contracts/recurrences.js';
import type { Steps } from '#core/progress.js';
import { nearestNeighbourChain } from './chain.js';
import type { DistanceMatrix } from './matrix.js';
import { priorityQueue } from './queue.js';
import { spanningTree } from './spanning-tree.js';

export type LinkageMethod = 'single' | keyof typeof RECURRENCES;

/** Clusters a full matrix in O(n²) steps, and returns the rows of the linkage matrix. */
export function mergeAll(matrix: DistanceMatrix, method: LinkageMethod): Steps<Float64Array> {
  if (method === 'single') {
    return spanningTree(matrix);
  }
  const algorithm =
    method === 'centroid' || method === 'median' ? priorityQueue : nearestNeighbourChain;
  return algorithm(matrix, RECURRENCES[method]);
}
