// Makes the driver of the active backend raise real errors, by spoiling the arguments of its calls.
import * as tf from '@tensorflow/tfjs';
import { selectTarget } from './context.js';
import { spying } from './gpu.js';

/** Replaces the backend with a new one, which has no shaders and an empty pool. */
export async function restart(target) {
  const factory = tf.findBackendFactory(target);
  tf.removeBackend(target);
  tf.registerBackend(target, factory);
  await selectTarget(target);
}

const TOO_WIDE = 2 ** 20;

/** Each is the name of a method, and what gives it the arguments that it will refuse. */
const WEBGL = {
  allocation: ['texStorage2D', (target, levels, format) => [target, levels, format, TOO_WIDE, 1]],
  compilation: ['shaderSource', (shader, source) => [shader, `${source}\nnonsense`]],
  linking: ['attachShader', (program) => [program, tf.backend().gpgpu.gl.createShader(0x8b30)]],
  upload: ['texSubImage2D', (target, level, x, ...rest) => [target, level, TOO_WIDE, ...rest]],
  download: ['bufferData', (target, size, usage) => [target, -1, usage]],
  draw: ['framebufferTexture2D', (...args) => args.with(3, null)],
};

/** No buffer can be mapped in both directions. */
const unusable = (descriptor) => [{ ...descriptor, usage: descriptor.usage | 3 }];

const WEBGPU = {
  allocation: ['createBuffer', unusable],
  compilation: ['createShaderModule', ({ code }) => [{ code: `${code}\nnonsense` }]],
  linking: [
    'createComputePipeline',
    (pipeline) => [{ ...pipeline, compute: { ...pipeline.compute, entryPoint: 'absent' } }],
  ],
  upload: ['createBuffer', unusable, ({ mappedAtCreation }) => mappedAtCreation],
  download: ['createBuffer', unusable, ({ usage }) => usage & GPUBufferUsage.MAP_READ],
  draw: ['createBindGroup', (group) => [{ ...group, entries: [] }]],
};

/**
 * Runs `work` while calls of one kind fail: all, or only the one at `position`. Resolves with the
 * number that it has spoilt.
 */
export async function failing(kind, work, position = undefined) {
  const { gpgpu, device } = tf.backend();
  const [method, spoil, applies = () => true] = (gpgpu ? WEBGL : WEBGPU)[kind];
  let [calls, spoilt] = [0, 0];
  const spy = (proceed, ...args) => {
    if (!applies(...args) || (position !== undefined && calls++ !== position)) {
      return proceed();
    }
    spoilt++;
    const result = proceed(...spoil(...args));
    // A buffer that got no memory would have the usage that was asked for.
    return method === 'createBuffer'
      ? Object.defineProperty(result, 'usage', { value: args[0].usage })
      : result;
  };
  await spying([[gpgpu?.gl ?? device, method, spy]], work);
  return spoilt;
}

/** Runs `work` as with a compiler that gets the code `rewrite(source)` for each shader. */
export function miscompiling(rewrite, work) {
  const { gpgpu, device } = tf.backend();
  const spy = gpgpu
    ? [gpgpu.gl, 'shaderSource', (proceed, shader, source) => proceed(shader, rewrite(source))]
    : [device, 'createShaderModule', (proceed, { code }) => proceed({ code: rewrite(code) })];
  return spying([spy], work);
}
