import type { GPGPUProgram, MathBackendWebGL } from '@tensorflow/tfjs-backend-webgl';
import { env, type KernelBackend, type TensorInfo } from '@tensorflow/tfjs-core';
import { cached } from '#kernels/cached.js';
import { checkCapacity, KernelError } from '#kernels/errors.js';
import {
  dispatchSize,
  MAX_ELEMENTS,
  outputSize,
  sizeOf,
  type Device,
  type Shader,
} from '../shaders/device.js';
import { computeSource, floatUniforms } from '../shaders/source.js';
import { lines } from '../shaders/view.js';
import { toGlsl } from './glsl.js';
import { checkContext } from './loss.js';
import { transfer } from './transfer.js';
import { unpackShader } from './unpack.js';

/**
 * tfjs compiles anew for each way that the shapes of tensors and textures relate. The shaders never
 * look at an input's shape, and this one relates to nothing.
 */
const NO_SHAPE = [0, 0, 0, 0];

const translations = new Map<string, string>();

function checkFloat32(): void {
  const halfFloats =
    !env().getBool('WEBGL_RENDER_FLOAT32_ENABLED') || env().getBool('WEBGL_FORCE_F16_TEXTURES');
  if (env().getNumber('WEBGL_VERSION') < 2 || halfFloats) {
    throw new KernelError(
      'backend',
      `this device offers only ${halfFloats ? 'half floats' : 'WebGL 1'}, and the kernels need ` +
        'WebGL 2 with float32 textures; use the wasm or cpu backend, or pass plain arrays',
    );
  }
}

// An unpacked texture holds its values in row-major order, whatever the shape of the tensor.
function reader(position: number): string {
  const name = `Input${position}`;
  return `
    float read${position}(int at) {
      int texel = at + offset${name};
      int y = texel / ${name}TexShape[1];
      return texelFetch(${name}, ivec2(texel - y * ${name}TexShape[1], y), 0).r;
    }`;
}

function vectorReader(position: number): string {
  const name = `Input${position}`;
  return `
    vec4 read${position}(int at) {
      int width = (${name}TexShape[1] + 1) / 2;
      int y = at / width;
      return texelFetch(${name}, ivec2(at - y * width, y), 0);
    }`;
}

function toProgram(shader: Shader): GPGPUProgram {
  const source = computeSource(shader);
  const declare = (
    type: 'int' | 'float',
    values: object,
  ): NonNullable<GPGPUProgram['customUniforms']> =>
    Object.keys(values).map((name) => ({ name: `uniform_${name}`, type }));
  const read = shader.vectorInputs ? vectorReader : reader;
  const customUniforms = [
    ...declare('int', { bandEnd: 0, ...shader.integers }),
    ...declare('float', floatUniforms(shader)),
  ];
  return {
    variableNames: shader.inputs.map((_, position) => `Input${position}`),
    // A packed texel is a 2×2 block, so this shape keeps each vec4 together and in order.
    outputShape: shader.vector ? [shader.invocations, 2, 2] : [shader.invocations],
    packedInputs: shader.vectorInputs ?? false,
    packedOutput: shader.vector ?? false,
    enableShapeUniforms: true,
    customUniforms,
    // tfjs caches by this text, so it has to tell apart programs with different uniforms.
    userCode: `// ${customUniforms.map(({ name }) => name).join()}
      ${lines(shader.inputs, (_, position) => read(position))}
      ${cached(translations, source, () => toGlsl(source))}
      void main() {
        int width = ${shader.vector ? '(outTexShape[1] + 1) / 2' : 'outTexShape[1]'};
        int index = int(gl_FragCoord.y) * width + int(gl_FragCoord.x);
        if (index >= uniform_bandEnd) { discard; }
        setOutput(compute(index));
      }`,
  };
}

/** Draws the rest of an output in bands of texture rows, with the program that is still bound. */
function drawRemainingBands(
  backend: MathBackendWebGL,
  shader: Shader,
  output: TensorInfo,
  drawn: number,
): void {
  const { gpgpu } = backend;
  const texShape = backend.texData.get(output.dataId).texShape!;
  const width = shader.vector ? Math.ceil(texShape[1] / 2) : texShape[1];
  const bandRows = Math.ceil(drawn / width);
  gpgpu.gl.uniform1i(
    gpgpu.gl.getUniformLocation(gpgpu.program!, 'uniform_bandEnd'),
    shader.invocations,
  );
  for (let top = Math.floor(drawn / width); top * width < shader.invocations; top += bandRows) {
    gpgpu.gl.flush();
    gpgpu.gl.scissor(0, top, width, bandRows);
    gpgpu.executeProgram();
  }
}

function run(backend: MathBackendWebGL, capacity: number, shader: Shader): TensorInfo {
  for (const size of [...shader.inputs.map(sizeOf), outputSize(shader)]) {
    checkCapacity(size, 4, capacity, 'a WebGL texture on this device');
  }

  const unpacked: TensorInfo[] = [];
  try {
    const inputs = shader.inputs.map((input) => {
      if (shader.vectorInputs) {
        return input;
      }
      // Without this, tfjs would pass a tiny input as a uniform and not as a texture.
      transfer(backend, input, () => backend.uploadToGPU(input.dataId));
      const { isPacked, shape } = backend.texData.get(input.dataId);
      const plain = isPacked ? run(backend, capacity, unpackShader(input, shape)) : input;
      if (isPacked) {
        unpacked.push(plain);
      }
      return { dataId: plain.dataId, shape: NO_SHAPE, dtype: input.dtype };
    });
    const bandEnd = Math.min(dispatchSize(shader), shader.invocations);
    const uniforms = [
      bandEnd,
      ...Object.values(shader.integers),
      ...Object.values(floatUniforms(shader)),
    ];
    const output = backend.runWebGLProgram(
      toProgram(shader),
      inputs,
      'float32',
      uniforms.map((value) => [value]),
      true,
    );
    if (bandEnd < shader.invocations) {
      drawRemainingBands(backend, shader, output, bandEnd);
    }
    return output;
  } finally {
    unpacked.forEach((tensor) => backend.disposeIntermediateTensorInfo(tensor));
  }
}

export function webglDevice(kernelBackend: KernelBackend): Device {
  const backend = kernelBackend as MathBackendWebGL;
  checkContext(backend);
  checkFloat32();
  const capacity = Math.min(env().getNumber('WEBGL_MAX_TEXTURE_SIZE') ** 2, MAX_ELEMENTS);
  return {
    capacity,
    run: (shader) => run(backend, capacity, shader),
    dispose: (tensor) => backend.disposeIntermediateTensorInfo(tensor),
  };
}
