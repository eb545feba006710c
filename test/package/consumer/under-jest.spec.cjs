require('@tensorflow/tfjs-backend-cpu');
const tf = require('@tensorflow/tfjs-core');
const { diagnose, hierarchy, NDArray, preprocessing, stats } = require('tensorstats');

const rows = [[0], [1], [5], [6]];

test('it runs on the expected engine', () => {
  expect(diagnose().engine).toBe(process.env.EXPECTED_ENGINE);
});

test('a namespace that is first used after resetModules shares the core of its root', () => {
  jest.resetModules();
  expect(stats.zscore([1, 3])).toBeInstanceOf(NDArray);
});

test('an async call yields to the event loop', async () => {
  // A call yields only once it has worked for a while.
  function onProgress() {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
  }
  const { signal } = new AbortController();
  const Z = await hierarchy.linkage(rows, { method: 'ward', onProgress, signal });
  expect([...hierarchy.fcluster(Z, 2, { criterion: 'maxclust' })]).toEqual([1, 1, 2, 2]);
});

test('tensors and typed arrays are accepted', async () => {
  await tf.setBackend('cpu');
  const { statistic } = await stats.ttest1samp(tf.tensor([1, 2, 3]), 0);
  expect(statistic).toBeCloseTo(Math.sqrt(12), 4);
  expect(stats.zscore(tf.tensor([1, 3])).arraySync()).toEqual([-1, 1]);
  expect(stats.gmean(new Float64Array([1, 4]))).toBeCloseTo(2, 12);
});

test('a scaler is fitted and stored', async () => {
  const scaler = await new preprocessing.MinMaxScaler().fit(rows);
  const restored = preprocessing.MinMaxScaler.fromJSON(JSON.parse(JSON.stringify(scaler)));
  expect(restored.transform([[3]]).toArray()).toEqual([[0.5]]);
});

test('a function can be spied on', () => {
  const spy = jest.spyOn(stats, 'hmean').mockReturnValue(0);
  expect(stats.hmean([2, 2])).toBe(0);
  spy.mockRestore();
  expect(stats.hmean([2, 2])).toBe(2);
});
