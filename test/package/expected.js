/** Checks the result of consumer/job.mjs against SciPy's. */
export function expectMainJob({ host, tensor, totals }) {
  const [labels, height] = [[1, 1, 2, 2, 1], 4.451410348566916];
  expect(host).toEqual({ labels, height: expect.closeTo(height, 10), isTensor: false });
  expect(tensor).toEqual({ labels, height: expect.closeTo(height, 4), isTensor: true });
  expect([...new Set(totals)]).toEqual([(1500 ** 3 - 1500) / 6]);
}

/** Also checks the engine. WebAssembly starts a worker for the job; native threads are none. */
export function expectJobOn(engine, result) {
  expectMainJob(result);
  expect(result).toMatchObject({ engine, threads: engine === 'wasm' ? 1 : 0 });
}
