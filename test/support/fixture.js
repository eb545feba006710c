// Turns a file of SciPy's answers, as test/fixtures/recorder.py writes it, into tests.
import * as library from 'tensorstats';
import { assert, assertThrows } from './check.js';

const NON_FINITE = { NaN, Infinity, '-Infinity': -Infinity };

function decode(value, toArray) {
  if (typeof value === 'string') {
    return Object.hasOwn(NON_FINITE, value) ? NON_FINITE[value] : value;
  }
  if (Array.isArray(value)) {
    return value.map((item) => decode(item, toArray));
  }
  if (typeof value !== 'object' || value === null) {
    return value;
  }
  if ('$array' in value) {
    return toArray(value.$array);
  }
  if ('$permutations' in value) {
    return new library.stats.PermutationMethod({ nResamples: value.$permutations });
  }
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, decode(item, toArray)]),
  );
}

async function runCase(t, arrays, { name, args, then, expected, throws, sync, tolerance, floor }) {
  const toArray = (id) => t.array(decode(arrays[id].values).map(Math.fround), arrays[id].shape);
  const fn = name.split('.').reduce((parent, key) => parent[key], library);
  const given = decode(args, toArray);
  async function call() {
    const result = sync ? t.withoutReads(() => fn(...given)) : await fn(...given);
    assert(!(result instanceof Promise), 'must be synchronous');
    return then ? result[then[0]](...decode(then.slice(1), toArray)) : result;
  }
  try {
    if (throws) {
      await assertThrows(call, throws);
    } else {
      await t.close(await call(), decode(expected), {
        tolerance: Math.max(t.tolerance, tolerance ?? 0),
        floor,
      });
    }
  } catch (error) {
    error.message = `${name}(${JSON.stringify(args).slice(1, -1).slice(0, 300)})${then ? `.${then[0]}` : ''}: ${error.message}`;
    throw error;
  }
}

/** One test for each function. Cases without an array run on the host alone. */
export function fixtureSuite({ arrays, cases }) {
  const usesArrays = ({ args, then, hostOnly }) =>
    !hostOnly && JSON.stringify([args, then]).includes('$array');
  return (test) => {
    for (const name of new Set(cases.map((entry) => entry.name))) {
      const all = cases.filter((entry) => entry.name === name);
      const run = async (t) => {
        const runsHere = (entry) => t.onHost || (usesArrays(entry) && !(t.onGpu && entry.cpuOnly));
        for (const entry of all.filter(runsHere)) {
          await runCase(t, arrays, entry);
        }
      };
      test(`${name} gives SciPy's answers`, run, all.some(usesArrays) ? {} : { on: 'host' });
    }
  };
}
