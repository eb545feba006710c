import { env, type KernelBackend, type TensorInfo } from '@tensorflow/tfjs-core';
import { cached } from '#kernels/cached.js';
import { checkCapacity, KernelError, type DeviceFailure } from '#kernels/errors.js';
import { MAX_ELEMENTS, outputSize, sizeOf, type Device } from '../shaders/device.js';
import { OPERANDS, questionShader, refusalFor } from '../shaders/known-answers.js';
import { checkContext } from './loss.js';
import { withDraws } from './queue.js';
import { isCompilingOnly, webglOf, type WebglBackend } from './tfjs.js';

/** What the device offers instead of WebGL 2 with float32 textures. */
export function shortfall(): string | undefined {
  if (!env().getBool('WEBGL_RENDER_FLOAT32_ENABLED') || env().getBool('WEBGL_FORCE_F16_TEXTURES')) {
    return 'half floats';
  }
  return env().getNumber('WEBGL_VERSION') < 2 ? 'WebGL 1' : undefined;
}

/** Copies a tensor into quads, which are all that every driver can read back. */
export function toQuads(webgl: WebglBackend, tensor: TensorInfo): TensorInfo {
  return withDraws(webgl, (draws) =>
    draws.run({
      body: 'return read0(index);',
      inputs: [tensor],
      integers: {},
      invocations: Math.ceil(sizeOf(tensor) / 4),
      vector: true,
      vectorInputs: true,
    }),
  );
}

/** This is the one time that a kernel waits for the GPU. */
function askKnownAnswers(webgl: WebglBackend): Float32Array {
  const made = [webgl.create([OPERANDS.length], OPERANDS)];
  try {
    made.push(withDraws(webgl, (draws) => draws.run(questionShader(made[0]))));
    made.push(toQuads(webgl, made[1]));
    return webgl.readQuads(made[2]);
  } finally {
    made.forEach((tensor) => webgl.dispose(tensor));
  }
}

const refusals = new WeakMap<WebglBackend, DeviceFailure | null>();

/** Throws unless the kernels can run on the device. */
export function checkUsable(webgl: WebglBackend): void {
  checkContext(webgl);
  if (shortfall()) {
    throw new KernelError(
      'backend',
      `this device offers only ${shortfall()}, and the kernels need ` +
        'WebGL 2 with float32 textures; use the wasm or cpu backend, or pass plain arrays',
    );
  }
  const refusal =
    !isCompilingOnly() &&
    cached(refusals, webgl, () => refusalFor('WebGL', askKnownAnswers(webgl)) ?? null);
  if (refusal) {
    throw refusal;
  }
}

export function runOnWebgl(
  backend: KernelBackend,
  kernel: (device: Device) => TensorInfo[],
): TensorInfo[] {
  const webgl = webglOf(backend);
  checkUsable(webgl);
  const capacity = Math.min(env().getNumber('WEBGL_MAX_TEXTURE_SIZE') ** 2, MAX_ELEMENTS);
  return withDraws(webgl, (draws) =>
    kernel({
      capacity,
      run(shader) {
        for (const size of [...shader.inputs.map(sizeOf), outputSize(shader)]) {
          checkCapacity(size, 4, capacity, 'a WebGL texture on this device');
        }
        return draws.run(shader);
      },
      dispose: (tensor) => draws.dispose(tensor),
    }),
  );
}
