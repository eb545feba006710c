// Times one job in a process of its own, so that its first call and its memory are its own.
// Argument: a JSON request; output: the times as JSON. baselines.py does the same for Python.
import { existsSync, readFileSync } from 'node:fs';
import * as tf from '@tensorflow/tfjs';
import { configure, diagnose, NDArray } from 'tensorstats';
import { readValues, writeValues } from './arrays.js';
import { ALL_JOBS } from './jobs.js';
import { time } from './measure.js';

/** On Linux, `maxRSS` starts from that of the parent. */
function peakKilobytes() {
  const status = '/proc/self/status';
  return existsSync(status)
    ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))[1])
    : process.resourceUsage().maxRSS;
}

const request = JSON.parse(process.argv[2]);
const { backend, engine, library } = request;
tf.env().set('PROD', true);
if (backend === 'tensorflow') {
  await import('@tensorflow/tfjs-node');
} else if (backend === 'wasm') {
  await import('@tensorflow/tfjs-backend-wasm');
}
await tf.setBackend(backend ?? 'cpu');
configure({ native: engine === 'native' });

const { run } = library
  ? (await import('./rivals.js')).RIVALS.find(({ name }) => name === library)
  : ALL_JOBS.find(({ name }) => name === request.job);
const inputs = request.inputs.map(({ path, shape }) => {
  const data = readValues(path);
  if (backend) {
    return tf.tensor(new Float32Array(data), shape);
  }
  return library ? new NDArray(data, shape).toArray() : { data, shape };
});

const { answer, ...times } = await time(() => run(...inputs), request);
const kilobytes = peakKilobytes();
if (engine === 'native' && diagnose().engine !== engine) {
  throw new Error(diagnose().reason);
}
writeValues(request.answerPath, answer);
console.log(JSON.stringify({ ...times, kilobytes }));
