/** The main job, for a library and a tfjs that were loaded in any way. */
export async function mainJob({ configure, diagnose, distance, hierarchy, stats }, tf) {
  const rows = [
    [1, 100],
    [2, 110],
    [8, 900],
    [9, 950],
    [1.5, 90],
  ];
  async function cluster(data) {
    const scores = stats.zscore(data);
    const Z = await hierarchy.linkage(scores, { method: 'ward' });
    const labels = [...hierarchy.fcluster(Z, 2, { criterion: 'maxclust' })];
    return { labels, height: Z.get(-1, 2), isTensor: scores instanceof tf.Tensor };
  }

  // Points a unit apart on a line: enough of them that the distances are shared among threads.
  const line = Array.from({ length: 1500 }, (_, i) => [i, 0, 0, 0, 0, 0, 0, 0]);
  const totalDistance = () => distance.pdist(line).data.reduce((sum, value) => sum + value);
  configure({ threads: 2 });
  const totals = [totalDistance()];
  // By then the thread has started, or it has failed and the next call starts another.
  await new Promise((resolve) => setTimeout(resolve, 300));
  totals.push(totalDistance());

  await tf.ready();
  const { engine, reason } = diagnose();
  return {
    host: await cluster(rows),
    tensor: await cluster(tf.tensor(rows)),
    totals,
    engine,
    reason,
  };
}

/** Runs `job`, and adds to its result the number of threads that it started. */
export async function countingThreads(job) {
  let threads = 0;
  if (globalThis.Worker) {
    globalThis.Worker = class extends Worker {
      constructor(...args) {
        super(...args);
        threads++;
      }
    };
  } else {
    process.on('worker', () => threads++);
  }
  return { ...(await job()), threads };
}
