// Makes any driver do as Mesa's llvmpipe does, which ends a shader's loops after so many turns in all.
import * as tf from '@tensorflow/tfjs';
import { withChangedShaders } from './pair-shaders.js';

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

/** Runs `work` while the loops in the shaders for pairs of rows, or of other kernels, are limited. */
export function withLoopLimit(work, kernels) {
  const counter = `var${tf.getBackend() === 'webgpu' ? '<private>' : ''} turns: i32 = 0;`;
  function limit(shader) {
    const rewrite = 'outputs' in shader ? spoilLate : breakLate;
    const [helpers, body] = [shader.helpers ?? '', shader.body].map(rewrite);
    return { ...shader, helpers: counter + helpers, body };
  }
  return withChangedShaders(limit, work, kernels);
}
