import type { WebGPUBackend, WebGPUProgram } from '@tensorflow/tfjs-backend-webgpu';
import type { KernelBackend, TensorInfo } from '@tensorflow/tfjs-core';
import { checkCapacity } from '#kernels/errors.js';
import {
  dispatchSize,
  MAX_ELEMENTS,
  outputSize,
  sizeOf,
  WORKGROUP_SIZE,
  type Device,
  type Shader,
  type WorkgroupShader,
} from '../shaders/device.js';
import { computeSource, floatUniforms } from '../shaders/source.js';
import { lines } from '../shaders/view.js';
import { checkDevice, explainRefusal } from './loss.js';

/** Whether the adapter is a program on the CPU. */
export function isSoftware(backend: WebGPUBackend): boolean {
  const { adapterInfo } = backend.device as { adapterInfo?: { isFallbackAdapter?: boolean } };
  return adapterInfo?.isFallbackAdapter ?? false;
}

function capacityOf(backend: WebGPUBackend): number {
  const { maxStorageBufferBindingSize, maxBufferSize } = backend.device.limits;
  const bytes = Math.min(maxStorageBufferBindingSize, maxBufferSize);
  return Math.min(Math.floor(bytes / 4), MAX_ELEMENTS);
}

function checkFits(backend: WebGPUBackend, size: number): void {
  checkCapacity(size, 4, capacityOf(backend), 'a WebGPU buffer on this device');
}

export function upload(backend: WebGPUBackend, tensor: TensorInfo): void {
  checkDevice(backend);
  checkFits(backend, sizeOf(tensor));
  try {
    backend.uploadToGPU(tensor.dataId);
  } catch (error) {
    throw explainRefusal(error);
  }
}

function toProgram(shader: Shader | WorkgroupShader, invocations: number): WebGPUProgram {
  const declare = (type: string, values: object): string[] =>
    Object.keys(values).map((name) => `${name}: ${type},`);
  const uniforms = [
    ...declare('i32', { bandStart: 0, bandEnd: 0, ...shader.integers }),
    ...declare('f32', floatUniforms(shader)),
  ].join(' ');
  const type = shader.vectorInputs ? 'vec4<f32>' : 'f32';
  const reader = (i: number): string =>
    `fn read${i}(at: i32) -> ${type} { return ${type}(Input${i}[at]); }`;
  const work =
    'outputs' in shader
      ? 'compute(index);'
      : 'if (index < uniforms.bandEnd) { result[index] = compute(index); }';
  // The pipeline binds only the buffers that a shader mentions, while tfjs supplies them all.
  const code = `
    fn both(a: bool, b: bool) -> bool { return a & b; }
    fn either(a: bool, b: bool) -> bool { return a | b; }
    ${lines(shader.inputs, (_, i) => reader(i))}
    ${computeSource(shader)}
    fn main(invocation: i32) {
      ${lines(shader.inputs, (_, i) => `_ = &Input${i};`)}
      let index = uniforms.bandStart + invocation;
      ${work}
    }`;
  return {
    variableNames: shader.inputs.map((_, i) => `Input${i}`),
    variableComponents: shader.inputs.map(() => (shader.vectorInputs ? 4 : 1)),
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

function run(backend: WebGPUBackend, shader: Shader | WorkgroupShader): TensorInfo {
  [...shader.inputs.map(sizeOf), outputSize(shader)].forEach((size) => checkFits(backend, size));
  shader.inputs.forEach((input) => upload(backend, input));

  // tfjs compiles anew for each way that the shapes relate, and the shaders never look at them.
  const inputs = shader.inputs.map(({ dataId, dtype }) => ({ dataId, dtype, shape: [0] }));
  const workgroups = Math.min(
    Math.ceil(dispatchSize(shader) / WORKGROUP_SIZE),
    backend.device.limits.maxComputeWorkgroupsPerDimension,
  );
  const band = workgroups * WORKGROUP_SIZE;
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
  checkDevice(backend);
  return {
    capacity: capacityOf(backend),
    run: (shader) => run(backend, shader),
    // A CPU emulates each barrier by switching between invocations, which costs more than it saves.
    runWorkgroups: isSoftware(backend) ? undefined : (shader) => run(backend, shader),
    dispose: (tensor) => backend.disposeData(tensor.dataId),
  };
}
