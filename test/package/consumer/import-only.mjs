// Prints the state of tfjs and of the process before and after the library is loaded.
import { createRequire } from 'node:module';
import '@tensorflow/tfjs-backend-cpu';
import * as tf from '@tensorflow/tfjs-core';

let threads = 0;
process.on('worker', () => threads++);

async function state() {
  await new Promise(setImmediate);
  return {
    threads,
    backend: tf.getBackend() ?? null,
    flags: { ...tf.env().getFlags() },
    kernels: tf.getKernelsForBackend('cpu').length,
    globals: Object.keys(globalThis),
  };
}

const before = await state();
const libraries = [await import('tensorstats'), createRequire(import.meta.url)('tensorstats')];
const afterImport = await state();
const values = libraries.map(({ special, stats }) => [stats.gmean([1, 4]), special.erf(1)]);
console.log(JSON.stringify({ before, afterImport, values, afterHostCalls: await state() }));
