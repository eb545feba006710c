import { execFileSync } from 'node:child_process';
import { openPage } from '../support/browser.js';
import { bundle, withChromium } from '../support/targets.js';

// The scripts run bundled and minified, outside Jest, as an application would run them.
const WORK = `
  import { configure, distance, stats } from 'tensorstats';
  const table = { data: new Float64Array(600_000).map((_, i) => 1.5 + Math.sin(i * i)), shape: [1200, 500] };
  const tall = { ...table, shape: [60_000, 10] };
  const work = () => [stats.gmean(table), stats.zscore(tall), stats.trimMean(table, 0.1, { axis: 1 }), distance.pdist(table)];
  configure({ threads: 1, native: false });
  const expected = work();
  const agrees = () => work().every(({ data }, i) => data.every((value, at) => value === expected[i].data[at]));
  const pause = () => new Promise((resolve) => setTimeout(resolve, 300));`;

/** `workers` lists the threads that have been started. The process must end by itself. */
function runInNode(steps, patchSource = '(source) => source') {
  const script = `
    const threads = require('node:worker_threads');
    const workers = [];
    threads.Worker = class extends threads.Worker {
      constructor(source, options) {
        super((${patchSource})(source), options);
        workers.push(this);
      }
    };
    ${WORK}
    (async () => { ${steps} })().then((result) => console.log(JSON.stringify(result)));`;
  const input = bundle(script, { platform: 'node', format: 'cjs', minify: true });
  return JSON.parse(execFileSync(process.execPath, { input, timeout: 60_000 }));
}

test('workers start only for large calls, obey configure, and change no bit', () => {
  const result = runInNode(`
    configure({ threads: 3 });
    stats.gmean([1, 4]);
    const afterSmall = workers.length;
    const first = agrees();
    await pause();
    return { afterSmall, agree: first && agrees(), started: workers.length };`);
  expect(result).toEqual({ afterSmall: 0, agree: true, started: 2 });
});

test('a worker that is ended between calls is replaced', () => {
  const result = runInNode(`
    configure({ threads: 2 });
    agrees();
    await workers[0].terminate();
    return { agree: agrees(), started: workers.length };`);
  expect(result).toEqual({ agree: true, started: 2 });
});

test('a worker that dies holding a task costs only time', () => {
  const dieOnClaim = `(source) => workers.length > 0 ? source :
    'const claim = Atomics.compareExchange;' +
    'Atomics.compareExchange = (...args) => { const seen = claim(...args); return seen === args[2] ? process.exit(7) : seen; };' + source`;
  const result = runInNode(
    `
    configure({ threads: 2 });
    let agree = agrees();
    let code;
    workers[0].on('exit', (value) => (code = value));
    for (let tries = 0; code === undefined && tries < 20; tries++) {
      await pause();
      agree &&= agrees();
    }
    return { agree, code };`,
    dieOnClaim,
  );
  expect(result).toEqual({ agree: true, code: 7 });
});

withChromium('threads in a page', () => {
  const ISOLATED = {
    'cross-origin-opener-policy': 'same-origin',
    'cross-origin-embedder-policy': 'require-corp',
  };
  const script = `${WORK}
    window.run = async () => {
      configure({ threads: 2 });
      const first = agrees();
      await pause();
      // The page's own claims of tasks; a worker that helps leaves it fewer than were published.
      const { compareExchange, notify } = Atomics;
      let unclaimed = 0;
      Atomics.notify = (cells, at, count) => ((unclaimed += count ?? 0), notify(cells, at, count));
      Atomics.compareExchange = (...args) => (unclaimed--, compareExchange(...args));
      return { agree: first && agrees(), helped: unclaimed > 0 };
    };`;

  test.each([
    ['an isolated page uses a worker', ISOLATED, true],
    ['any other page does without', {}, false],
  ])('%s', async (_, headers, helped) => {
    const { page, close } = await openPage(bundle(script, { minify: true }), { headers });
    try {
      expect(await page.evaluate(() => window.run())).toEqual({ agree: true, helped });
    } finally {
      await close();
    }
  });
});
