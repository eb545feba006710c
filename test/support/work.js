// Counts what a GPU is asked to do, at the calls of WebGL and WebGPU, and so for tfjs's own ops too.
import * as tf from '@tensorflow/tfjs';
import { spying } from './gpu.js';

class Tally {
  counts = { passes: 0, reads: 0, waits: 0, bytesRead: 0, compiled: 0, peakBytes: 0 };
  programs = new Set();
  bytesBefore = tf.memory().numBytesInGPU;
  isWaiting = false;

  pass(program) {
    const bytes = tf.memory().numBytesInGPU - this.bytesBefore;
    this.counts.peakBytes = Math.max(this.counts.peakBytes, bytes);
    this.counts.passes++;
    this.programs.add(program);
  }

  /** Reads that all begin before any of them ends share one wait. */
  readBegins(bytes) {
    this.counts.reads++;
    this.counts.bytesRead += bytes;
    this.counts.waits += this.isWaiting ? 0 : 1;
    this.isWaiting = true;
  }

  readEnds() {
    this.isWaiting = false;
  }
}

/** A spy that calls `listener` with the arguments, and then lets the call go on. */
const before = (object, method, listener) => [
  object,
  method,
  (proceed, ...args) => {
    listener(...args);
    return proceed();
  },
];

function watchWebgl({ gpgpu: { gl } }, tally) {
  const onDraw = () => tally.pass(gl.getParameter(gl.CURRENT_PROGRAM));
  const spies = [
    before(gl, 'drawElements', onDraw),
    before(gl, 'linkProgram', () => tally.counts.compiled++),
    before(gl, 'readPixels', (x, y, width, height, format, type, target) => {
      tally.readBegins(width * height * (format === gl.RED ? 4 : 16));
      if (typeof target !== 'number') {
        tally.readEnds();
      }
    }),
    before(gl, 'getBufferSubData', () => tally.readEnds()),
  ];
  const sourceOf = (program) =>
    gl
      .getAttachedShaders(program)
      .map((shader) => gl.getShaderSource(shader))
      .join('\n');
  return { spies, sourceOf };
}

function watchWebgpu({ device, pipelineCache }, tally) {
  const pass = GPUComputePassEncoder.prototype;
  let pipeline;
  const spies = [
    before(pass, 'setPipeline', (chosen) => (pipeline = chosen)),
    before(pass, 'dispatchWorkgroups', () => tally.pass(pipeline)),
    before(device, 'createComputePipeline', () => tally.counts.compiled++),
    before(device, 'createComputePipelineAsync', () => tally.counts.compiled++),
    [
      GPUBuffer.prototype,
      'mapAsync',
      function (proceed) {
        tally.readBegins(this.size);
        return proceed().finally(() => tally.readEnds());
      },
    ],
  ];
  // The key of one of our pipelines holds its code.
  const sourceOf = (used) => Object.keys(pipelineCache).find((key) => pipelineCache[key] === used);
  return { spies, sourceOf };
}

/**
 * Awaits `work` on a GPU backend, and returns its `result` with these counts:
 *
 * - `passes`: draws or dispatches.
 * - `reads` and `bytesRead`: copies to main memory. `waits`: the round trips that they take.
 * - `shaders`: the different shaders that ran, whose code is in `sources`.
 * - `compiled`: the shaders that were compiled, which depends on what ran before.
 * - `peakBytes`: the most memory that it held in tensors, beyond what was held before.
 */
export async function countWork(work) {
  const [backend, tally] = [tf.backend(), new Tally()];
  const { spies, sourceOf } = (backend.gpgpu ? watchWebgl : watchWebgpu)(backend, tally);
  const result = await spying(spies, work);
  const sources = [...tally.programs].map(sourceOf);
  return { result, ...tally.counts, shaders: sources.length, sources };
}
