// Prints how the root and the subpaths, imported and required, differ from the modules for bundlers.
import { createRequire } from 'node:module';
import * as root from 'tensorstats';
import * as modules from './node_modules/tensorstats/dist/esm/src/index.js';

const require = createRequire(import.meta.url);
const namesOf = (namespace) => Object.keys(namespace).sort().join();

function differences(place, expected, copies) {
  const differs = (name) =>
    copies.some((copy) => copy[name] === undefined || !Object.is(copy[name], copies[0][name])) ||
    // Aliases and families of distributions have no name of their own.
    (expected[name].name === name && copies[0][name].name !== name);
  const names = Object.keys(expected).filter(differs);
  const isComplete = copies.every((copy) => namesOf(copy) === namesOf(expected));
  return [...names.map((name) => `${place}.${name}`), ...(isComplete ? [] : [place])];
}

const faults = differences('root', modules, [root, require('tensorstats')]);
for (const name of process.argv.slice(2)) {
  const subpath = `tensorstats/${name}`;
  faults.push(
    ...differences(name, modules[name], [await import(subpath), require(subpath), root[name]]),
  );
}

const warnings = [];
root.configure({ onWarning: (warning) => warnings.push(warning) });
const { mean, pearsonr } = require('tensorstats/stats');
await pearsonr([1, 1, 1], [1, 2, 3]);
const { pdist } = await import('tensorstats/distance');
const error = await (async () => mean('text'))().catch((thrown) => thrown);

console.log(
  JSON.stringify({
    faults,
    warnings: warnings.length,
    sharesErrors: error instanceof root.TensorStatsError,
    sharesArrays: pdist([[0], [1]]) instanceof root.NDArray,
  }),
);
