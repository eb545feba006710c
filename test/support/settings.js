import { configure } from 'tensorstats';

/** Runs `work` while `linkage` may hold no distance matrix. */
export async function withoutMatrix(work) {
  const previous = configure({ maxMatrixBytes: 0 });
  try {
    return await work();
  } finally {
    configure(previous);
  }
}
