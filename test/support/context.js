import * as tf from '@tensorflow/tfjs';
import { configure, stats } from 'tensorstats';
import { assert, assertClose, plain } from './check.js';
import { describeGpu } from './gpu.js';

/** The accuracy that the library promises. */
const TOLERANCE = { host: 1e-10, tensor: 5e-5 };

/** What a test of the shared suite gets: the means to run the same lines on any target. */
class Context {
  inputs = [];
  /** The messages of the warnings so far. */
  warnings = [];

  constructor(target) {
    this.target = target;
    this.onHost = target === 'host';
    this.onGpu = target.startsWith('web');
    this.tolerance = TOLERANCE[this.onHost ? 'host' : 'tensor'];
  }

  /** Nested lists, or flat values with a shape, as this target's input. It is disposed for you. */
  array(values, shape) {
    if (this.onHost) {
      return shape ? { data: values, shape } : values;
    }
    this.inputs.push(
      tf.tensor(values instanceof Float64Array ? new Float32Array(values) : values, shape),
    );
    return this.inputs.at(-1);
  }

  /** Compares within the promised accuracy. With `floor: 0` the comparison is purely relative. */
  close(actual, expected, limits = {}, path = undefined) {
    return assertClose(actual, expected, { tolerance: this.tolerance, ...limits }, path);
  }

  /** Runs synchronous code, and fails if it reads from a GPU. */
  withoutReads(run) {
    if (!this.onGpu) {
      return run();
    }
    const backend = tf.backend();
    backend.read = backend.readSync = () => assert(false, 'read from the device');
    try {
      return run();
    } finally {
      delete backend.read;
      delete backend.readSync;
    }
  }
}

export async function selectTarget(target) {
  tf.env().set('PROD', true);
  assert(
    await tf.setBackend(target === 'host' ? 'cpu' : target),
    `backend ${target} did not start`,
  );
  if (target.startsWith('web')) {
    tf.env().set(`${target.toUpperCase()}_CPU_FORWARD`, false);
  }
}

/** On a GPU, this fails unless the name of the device matches the pattern `device`. */
export async function prepareSuite(target, device) {
  await selectTarget(target);
  if (target.startsWith('web')) {
    const { name } = describeGpu();
    assert(new RegExp(device, 'i').test(name), `the GPU is ${name}, not ${device}`);
    // The first call also checks the device, which would show in the counts of some test.
    await plain(tf.tidy(() => stats.mean(tf.tensor([1, 2]))));
  }
}

/** Runs one test, which also fails if it leaks a tensor or device memory, or loses an input. */
export async function runTest(test, target) {
  const context = new Context(target);
  const usage = () => `${tf.memory().numTensors} tensors and ${tf.backend().numDataIds()} buffers`;
  const before = usage();
  const previous = configure({ onWarning: ({ message }) => context.warnings.push(message) });
  try {
    await test.run(context);
    assert(!context.inputs.some((tensor) => tensor.isDisposed), 'an input was disposed');
  } finally {
    configure(previous);
    tf.dispose(context.inputs);
  }
  assert(usage() === before, `leak: ${before} before, ${usage()} after`);
}
