// What a program can do to the engine in the middle of its work.
import { once } from 'node:events';
import { parentPort, Worker } from 'node:worker_threads';
import { configure, diagnose, distance, hierarchy, stats, vq } from 'tensorstats';
import { normals } from '../support/data.js';
import { digestOf } from './agreement.js';

const table = (rows, cols, buffer) => {
  const data = buffer ? new Float64Array(buffer) : new Float64Array(rows * cols);
  data.set(normals(rows * cols, 1));
  return { data, shape: [rows, cols] };
};

const outcomeOf = (call) =>
  Promise.resolve()
    .then(call)
    .then(
      () => 'no error',
      (error) => `${error.name}: ${error.message}`,
    );

const SPOILERS = {
  detach: (buffer) => structuredClone(buffer, { transfer: [buffer] }),
  shrink: (buffer) => buffer.resize(64),
};

/** Spoils the input at the first report of progress, or as the options are read. */
export async function spoiltMidCall(how) {
  const calls = {
    linkage: (x, onProgress) => hierarchy.linkage(x, { method: 'average', onProgress }),
    kmeans2: (x, onProgress) => vq.kmeans2(x, 5, { seed: 1, minit: 'points', onProgress }),
    cdist: (x, spoil) =>
      distance.cdist(x, {
        shape: [1, 8],
        get data() {
          spoil();
          return new Float64Array(8);
        },
      }),
  };
  const outcomes = {};
  for (const [name, call] of Object.entries(calls)) {
    const bytes = 4000 * 8 * 8;
    const buffer = new ArrayBuffer(bytes, how === 'shrink' ? { maxByteLength: bytes } : undefined);
    const spoil = () => buffer.byteLength === bytes && SPOILERS[how](buffer);
    outcomes[name] = await outcomeOf(() => call(table(4000, 8, buffer), spoil));
  }
  return { outcomes, afterwards: stats.gmean([1, 4]) };
}

/** The sums of this many tasks take more memory than any machine has. */
export async function failedAllocation() {
  const { openBuild } = await import('#kernels/engines/native/load.js');
  const { Addon } = await import('#kernels/engines/native/addon.js');
  const addon = new Addon(openBuild().build.exports);
  const [rows, labels] = [2 ** 19, 2 ** 20];
  const arrays = [rows, rows, labels, labels].map((length) => new Float64Array(length));
  try {
    addon.run('labelSums', [rows, 1, labels, 1], arrays);
    return 'no error';
  } catch ({ kind, message }) {
    return { kind, message, afterwards: stats.gmean([1, 4]) };
  }
}

function work() {
  const x = table(700, 40);
  return [distance.pdist(x), stats.zscore(table(20_000, 30))]
    .map(({ data }) => digestOf(data))
    .join();
}

export function worker(rounds) {
  configure({ threads: 3 });
  for (let round = 0; round < rounds; round++) {
    parentPort.postMessage(`${diagnose().engine} ${work()}`);
  }
}

const startWorker = (rounds) => new Worker(process.argv[1], { workerData: ['worker', rounds] });

/** The workers load the engine first, and have all gone before this thread uses it. */
export async function severalWorkers() {
  const answers = [];
  const workers = [1, 2, 3].map(() =>
    startWorker(5).on('message', (answer) => answers.push(answer)),
  );
  await Promise.all(workers.map((each) => once(each, 'exit')));
  const own = `${diagnose().engine} ${work()}`;
  return { count: answers.length, agree: answers.every((answer) => answer === own) };
}

export async function terminatedWorker() {
  const busy = startWorker(Infinity);
  const [answer] = await once(busy, 'message');
  const beside = work();
  await busy.terminate();
  return [beside, work()].every((own) => answer === `native ${own}`);
}

export async function exitDuringACall() {
  await once(startWorker(Infinity), 'message');
  await hierarchy.linkage(table(3000, 8), { method: 'average', onProgress: () => process.exit(7) });
}

/** How many reports of progress followed an abort from a timer, which needs the event loop to turn. */
export async function abortFromTheEventLoop() {
  const controller = new AbortController();
  const fractions = [];
  let late = 0;
  const onProgress = (fraction) => {
    if (fractions.push(fraction) === 1) {
      setImmediate(() => controller.abort(new RangeError('enough')));
    }
    late += controller.signal.aborted;
  };
  const options = { method: 'average', signal: controller.signal, onProgress };
  const outcome = await outcomeOf(() => hierarchy.linkage(table(8000, 64), options));
  return { outcome, late, unfinished: fractions.at(-1) < 1 };
}
