// Makes any driver do as Mesa's llvmpipe does, which ends a shader's loops after so many turns in all.
import * as tf from '@tensorflow/tfjs';
import { assert } from './check.js';
import { spying } from './gpu.js';

/** Half of what llvmpipe allows. */
export const MAX_TURNS = 2 ** 15;
const LOOP_HEAD = /\b(?:for|while) \([^{]*\) \{/g;

const breakLate = (code) =>
  code.replace(LOOP_HEAD, `$& turns++; if (turns > ${MAX_TURNS}) { break; }`);

/** A loop that holds a barrier cannot be left early, so such a shader stores a wrong value instead. */
const spoilLate = (code) =>
  code
    .replace(LOOP_HEAD, '$& turns++;')
    .replace(/(result\[.*\]) = (.*);/g, `$1 = select($2, -1.0, turns > ${MAX_TURNS});`);

/** Runs `work` while the loops in the shaders of some kernels are limited. */
export async function withLoopLimit(kernels, work) {
  const counter = `var${tf.getBackend() === 'webgpu' ? '<private>' : ''} turns: i32 = 0;`;
  let limited = 0;
  const limiting = (run, rewrite) => (shader) => {
    limited++;
    const [helpers, body] = [shader.helpers ?? '', shader.body].map(rewrite);
    return run({ ...shader, helpers: counter + helpers, body });
  };
  const spy = (proceed, job, inputs, device) =>
    proceed(job, inputs, {
      ...device,
      run: limiting(device.run, breakLate),
      runWorkgroups: device.runWorkgroups && limiting(device.runWorkgroups, spoilLate),
    });
  const result = await spying(
    kernels.map((kernel) => [kernel, 'onGpu', spy]),
    work,
  );
  assert(limited > 0, 'no shader was limited');
  return result;
}
