import { scenariosOf, withNative } from './run.js';

withNative('the safety of the native engine', () => {
  const run = scenariosOf('hazards.js');
  const runAtBoundary = scenariosOf('boundary.js');

  test('every routine runs or refuses a spoilt request, and none crashes', async () => {
    const outcomes = await runAtBoundary('spoiltRequests', {
      argument: process.env.SPOILT_REQUESTS ?? 400,
    });
    expect(Object.keys(outcomes).sort()).toEqual(
      'draw findClosest labelSums lloyd nearest pairGradient pairwise rows sweepTriangle unite'.split(
        ' ',
      ),
    );
    for (const { ran, refused } of Object.values(outcomes)) {
      expect(Math.min(ran, refused)).toBeGreaterThan(0);
    }
  });

  test.each(['detach', 'shrink'])('to %s a buffer in mid-call gives an error', async (argument) => {
    const named = (name) => expect.stringMatching(`^ArgumentError: ${name}: .*detached or resized`);
    expect(await run('spoiltMidCall', { argument })).toEqual({
      outcomes: { linkage: named('linkage'), kmeans2: named('kmeans2'), cdist: named('cdist') },
      afterwards: 2,
    });
  });

  test('a failed allocation is an error, and the next call works', async () => {
    const message = expect.stringContaining('out of memory');
    expect(await run('failedAllocation')).toEqual({ kind: 'limit', message, afterwards: 2 });
  });

  test('several worker threads can share the engine, and outlive each other', async () => {
    expect(await run('severalWorkers')).toEqual({ count: 15, agree: true });
  });

  test('a worker can be terminated in a call', async () => {
    expect(await run('terminatedWorker')).toBe(true);
  });

  test('the process can exit in a call, while a worker is in another', async () => {
    expect(await run('exitDuringACall', { status: 7 })).toBe('');
  });

  test('a long call lets the event loop run, and stops at once when aborted', async () => {
    const expected = { outcome: 'RangeError: enough', late: 0, unfinished: true };
    expect(await run('abortFromTheEventLoop')).toEqual(expected);
  });
});
