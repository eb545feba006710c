// Prints how long a new process takes to load the package, tfjs-core included, beside tfjs-core alone.
import { execFileSync } from 'node:child_process';

const ROUNDS = 9;
const TFJS = '@tensorflow/tfjs-core';

/** Each has what to load, and what to do then with the `loaded` module. */
const CASES = {
  [TFJS]: [TFJS, ''],
  tensorstats: ['tensorstats', ''],
  'tensorstats/stats': ['tensorstats/stats', ''],
  'tensorstats/hierarchy': ['tensorstats/hierarchy', ''],
  'tensorstats, and stats.gmean': ['tensorstats', 'loaded.stats.gmean'],
  'tensorstats, and every name': ['tensorstats', 'Object.values(loaded).map(Object.values)'],
};
const LOADERS = {
  require: { type: 'commonjs', call: 'require' },
  import: { type: 'module', call: 'await import' },
};

function milliseconds({ type, call }, [specifier, use]) {
  const input = `
    const start = performance.now();
    const loaded = ${call}('${specifier}');
    ${use};
    console.log(performance.now() - start);`;
  return Number(execFileSync(process.execPath, [`--input-type=${type}`], { input }));
}

const rows = Object.fromEntries(Object.keys(CASES).map((title) => [title, {}]));
for (const [name, loader] of Object.entries(LOADERS)) {
  // The cases take turns, so that a busy spell of the machine falls on all of them.
  const rounds = Array.from({ length: ROUNDS }, () =>
    Object.values(CASES).map((what) => milliseconds(loader, what)),
  );
  const least = Object.keys(CASES).map((_, i) => Math.min(...rounds.map((round) => round[i])));
  Object.values(rows).forEach((row, i) => {
    row[name] = `${least[i].toFixed(0)} (${(least[i] / least[0]).toFixed(1)})`;
  });
}
console.log(`Milliseconds, the least of ${ROUNDS} runs (and as times tfjs-core)`);
console.table(rows);
