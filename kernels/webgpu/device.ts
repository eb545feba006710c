import type { WebGPUBackend, WebGPUProgram } from '@tensorflow/tfjs-backend-webgpu';
import type { KernelBackend, TensorInfo } from '@tensorflow/tfjs-core';
import { checkCapacity } from '../errors.js';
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

const WORKGROUP_SIZE = 64;

function toProgram(shader: Shader, invocations: number): WebGPUProgram {
  const declare = (type: string, values: object): string[] =>
    Object.keys(values).map((name) => `${name}: ${type},`);
  const uniforms = [
    ...declare('i32', { bandStart: 0, bandEnd: 0, ...shader.integers }),
    ...declare('f32', floatUniforms(shader)),
  ].join(' ');
  // The pipeline binds only the buffers that a shader mentions, while tfjs supplies them all.
  const code = `
    fn both(a: bool, b: bool) -> bool { return a & b; }
    fn either(a: bool, b: bool) -> bool { return a | b; }
    ${lines(shader.inputs, (_, i) => `fn read${i}(at: i32) -> f32 { return f32(Input${i}[at]); }`)}
    ${computeSource(shader)}
    fn main(invocation: i32) {
      ${lines(shader.inputs, (_, i) => `_ = &Input${i};`)}
      let index = uniforms.bandStart + invocation;
      if (index < uniforms.bandEnd) { result[index] = compute(index); }
    }`;
  return {
    variableNames: shader.inputs.map((_, i) => `Input${i}`),
    variableComponents: shader.inputs.map(() => 1),
    outputShape: [outputSize(shader)],
    outputComponent: shader.vector ? 4 : 1,
    dispatchLayout: { x: [0] },
    dispatch: [Math.ceil(invocations / WORKGROUP_SIZE), 1, 1],
    workgroupSize: [WORKGROUP_SIZE, 1, 1],
    uniforms,
    shaderKey: uniforms + code,
    getUserCode: () => code,
  };
}

function run(backend: WebGPUBackend, shader: Shader): TensorInfo {
  const { maxStorageBufferBindingSize, maxBufferSize, maxComputeWorkgroupsPerDimension } =
    backend.device.limits;
  const capacity = Math.min(
    Math.floor(Math.min(maxStorageBufferBindingSize, maxBufferSize) / 4),
    MAX_ELEMENTS,
  );
  for (const size of [outputSize(shader), ...shader.inputs.map(sizeOf)]) {
    checkCapacity(size, 4, capacity, 'a WebGPU buffer on this device');
  }

  const inputs = shader.inputs.map((input) => ({
    dataId: input.dataId,
    shape: [sizeOf(input)],
    dtype: input.dtype,
  }));
  const band = Math.min(dispatchSize(shader), maxComputeWorkgroupsPerDimension * WORKGROUP_SIZE);
  const output = backend.makeTensorInfo([outputSize(shader)], 'float32');
  for (let start = 0; start < shader.invocations; start += band) {
    const end = Math.min(start + band, shader.invocations);
    const uniforms = [
      ...[start, end, ...Object.values(shader.integers)].map((value) => ({
        type: 'int32',
        data: [value],
      })),
      ...Object.values(floatUniforms(shader)).map((value) => ({ type: 'float32', data: [value] })),
    ];
    backend.runWebGPUProgram(toProgram(shader, end - start), inputs, 'float32', uniforms, output);
    if (end < shader.invocations) {
      // A watchdog times each submission, however many dispatches it holds.
      backend.ensureCommandEncoderReady();
      backend.endComputePassEncoder();
      backend.submitQueue();
    }
  }
  return output;
}

export function webgpuDevice(kernelBackend: KernelBackend): Device {
  const backend = kernelBackend as WebGPUBackend;
  return {
    run: (shader) => run(backend, shader),
    dispose: (tensor) => backend.disposeData(tensor.dataId),
  };
}
