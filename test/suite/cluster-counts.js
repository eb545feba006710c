// What clustering asks of a GPU: passes, waits and bytes, and the results that come of so few.
import { ClusterError, configure, distance, hierarchy, vq } from 'tensorstats';
import { assert, assertEqual, assertThrows } from '../support/check.js';
import { normals, range } from '../support/data.js';
import { asOnHardware, asOnSoftware, onSmallDevice } from '../support/gpu.js';
import { countWork } from '../support/work.js';

function matrix(rows, cols, seed, options) {
  return { data: normals(rows * cols, seed, options), shape: [rows, cols] };
}

const toTensor = (t, { data, shape }) => t.array(data, shape);

function assertAtMost(counts, limits, what) {
  for (const [key, limit] of Object.entries(limits)) {
    assert(counts[key] <= limit, `${what} takes ${counts[key]} ${key}, more than ${limit}`);
  }
}

/** Merges that are equally high to within rounding may swap, which leaves the cophenetic distances alone. */
async function assertSameTree(t, Z, expected) {
  const [actual, wanted] = [Z, expected].map((tree) => hierarchy.cophenet(tree).data);
  const worst = actual.reduce(
    (most, x, at) => Math.max(most, Math.abs(x / wanted[at] - 1) || 0),
    0,
  );
  await t.close(worst, 0);
}

/** Counts the work of a tree from tensors, and compares it with the tree from the float64 matrix. */
async function countLinkage(t, points, method, settings = {}) {
  const expected = await hierarchy.linkage(distance.pdist(points), { method });
  const previous = configure(settings);
  try {
    const counts = await countWork(() => hierarchy.linkage(toTensor(t, points), { method }));
    await assertSameTree(t, counts.result, expected);
    return counts;
  } finally {
    configure(previous);
  }
}

export default (test) => {
  const onGpus = (name, run) => test(name, run, { on: 'gpus' });

  onGpus('ten iterations of kmeans2 take few passes and three waits', async (t) => {
    const limits = { passes: t.target === 'webgpu' ? 50 : 80, waits: 3 };
    for (const [asOn, minit, offset] of [
      [asOnSoftware, 'random', 1e4],
      [asOnHardware, 'random', 1e4],
      [asOnSoftware, 'points', 0],
    ]) {
      const points = toTensor(t, matrix(2000, 32, 1, { offset }));
      const counts = await countWork(() => asOn(() => vq.kmeans2(points, 16, { minit, seed: 1 })));
      assertAtMost(counts, limits, `minit ${minit}`);
    }
  });

  onGpus('iterations between two waits give what single ones do', async (t) => {
    // Two groups far apart leave no offset to remove. One centroid starts far off, and one stays empty.
    const points = matrix(1501, 5, 2);
    points.data = points.data.map((x, at) => x + (at % 10 < 5 ? 300 : -300));
    const first = { data: points.data.slice(0, 30), shape: [6, 5] };
    first.data.fill(1e5, 10, 15);
    for (const iter of [7, 70]) {
      const actual = await vq.kmeans2(toTensor(t, points), first, { iter });
      await t.close(actual, await vq.kmeans2(points, first, { iter }), { tolerance: 1e-9 });
    }
    await assertEqual(t.warnings.length, 4);

    let iterations = 0;
    const options = { onProgress: () => iterations++ };
    const counts = await countWork(() => vq.kmeans(toTensor(t, points), first, options));
    await t.close(counts.result, await vq.kmeans(points, first));
    assert(iterations > 10);
    assertAtMost(counts, { waits: 2 + iterations / 8 }, 'kmeans');
  });

  onGpus('a cluster that empties in a later iteration is reported, or dropped', async (t) => {
    const [points, first] = [[0, 1, 1.1, 8.9, 9, 10].map(Math.fround), [-3, 5, 13]];
    await vq.kmeans2(t.array(points), first, { iter: 1, missing: 'raise' });
    const raising = () => vq.kmeans2(t.array(points), first, { missing: 'raise' });
    await assertThrows(raising, 'cluster 1 is empty', ClusterError);
    await t.close(await vq.kmeans2(t.array(points), first), await vq.kmeans2(points, first));
    await t.close(await vq.kmeans(t.array(points), first), await vq.kmeans(points, first));
  });

  onGpus('linkage without a matrix waits a few times', async (t) => {
    const points = matrix(2000, 32, 3);
    for (const [method, waits] of [
      ['ward', 25],
      ['single', 8],
    ]) {
      const counts = await countLinkage(t, points, method, { maxMatrixBytes: 0 });
      assertAtMost(counts, { waits, bytesRead: 400_000 }, method);
    }
  });

  onGpus("rounds of Ward's merges take far groups, duplicates and chains", async (t) => {
    const groups = matrix(1400, 3, 4);
    groups.data = groups.data.map((x, at) => x + (at % 6 < 3 ? 3000 : -3000));
    const duplicates = Float32Array.from(range(1200), (i) => [0, 1, 10][i % 3]);
    // The chain is left over once the rounds have merged the rest.
    const chain = normals(1200, 5).map((x, i) => (i < 600 ? x : i * (i + 1)));
    const lines = [duplicates, chain].map((data) => ({ data, shape: [1200, 1] }));
    for (const points of [groups, ...lines]) {
      const counts = await countLinkage(t, points, 'ward', { maxMatrixBytes: 0 });
      assertAtMost(counts, { waits: 15 }, 'ward');
    }
  });

  onGpus('linkage with a matrix reads a small part of it', async (t) => {
    const bytes = 2 * 2000 * 1999;
    for (const [method, share] of [
      ['average', 0.1],
      ['single', 0.02],
      ['centroid', 0.04],
    ]) {
      const counts = await countLinkage(t, matrix(2000, 32, 6), method);
      assertAtMost(counts, { bytesRead: share * bytes, waits: 20 }, method);
    }
  });

  onGpus('a matrix on the device gives the tree of every reducible method', async (t) => {
    const points = matrix(1100, 3, 7, { offset: 100 });
    for (const method of ['complete', 'weighted', 'ward']) {
      assertAtMost(await countLinkage(t, points, method), { bytesRead: 600_000 }, method);
    }
    // Along a chain a round merges one pair, and the CPU takes over.
    const chain = { data: Float32Array.from(range(1100), (i) => i * (i + 1)), shape: [1100, 1] };
    assertAtMost(await countLinkage(t, chain, 'weighted'), { waits: 3 }, 'a chain');
    await onSmallDevice(128, async () => {
      const condensed = distance.pdist(points).data;
      await assertThrows(
        () => hierarchy.average(t.array(condensed.fill(NaN, -1))),
        '1098 and 1099 is NaN',
      );
    });
  });

  onGpus('a matrix on the device is checked, and its rounds can be aborted', async (t) => {
    const condensed = Float32Array.from(distance.pdist(matrix(1030, 2, 8)).data);
    const given = t.array(condensed);
    for (const method of ['single', 'average']) {
      const expected = await hierarchy.linkage(condensed, { method });
      await assertSameTree(t, await hierarchy.linkage(given, { method }), expected);
      const controller = new AbortController();
      const options = { method, signal: controller.signal, onProgress: () => controller.abort(7) };
      await assertEqual(await hierarchy.linkage(given, options).catch((reason) => reason), 7);
      for (const bad of [NaN, Infinity]) {
        const spoilt = t.array(condensed.with(1029 + 5, bad));
        await assertThrows(() => hierarchy.linkage(spoilt, { method }), `1 and 7 is ${bad}`);
      }
    }
    await assertThrows(() => hierarchy.ward(t.array(condensed.map((x) => 1e25 * x))), 'overflow');
  });
};
