import type { WebGPUProgram } from '@tensorflow/tfjs-backend-webgpu';
import type { KernelBackend, TensorInfo } from '@tensorflow/tfjs-core';
import { cached } from '#kernels/cached.js';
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
import { Examination } from './examination.js';
import { checkDevice } from './loss.js';
import { isCompilingOnly, webgpuOf, type WebgpuBackend } from './tfjs.js';

/** Whether the adapter is a program on the CPU. */
export function isSoftware(webgpu: WebgpuBackend): boolean {
  const { adapterInfo } = webgpu.device as { adapterInfo?: { isFallbackAdapter?: boolean } };
  return adapterInfo?.isFallbackAdapter ?? false;
}

function capacityOf(webgpu: WebgpuBackend): number {
  const { maxStorageBufferBindingSize, maxBufferSize } = webgpu.device.limits;
  const bytes = Math.min(maxStorageBufferBindingSize, maxBufferSize);
  return Math.min(Math.floor(bytes / 4), MAX_ELEMENTS);
}

function checkFits(webgpu: WebgpuBackend, size: number): void {
  checkCapacity(size, 4, capacityOf(webgpu), 'a WebGPU buffer on this device');
}

/** Uploads a tensor, and leaves it its values in main memory. */
export function upload(webgpu: WebgpuBackend, tensor: TensorInfo): void {
  checkDevice(webgpu);
  checkFits(webgpu, sizeOf(tensor));
  webgpu.uploadAndKeep(tensor);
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

function dispatchBands(webgpu: WebgpuBackend, shader: Shader, output: TensorInfo): void {
  // tfjs compiles anew for each way that the shapes relate, and the shaders never look at them.
  const inputs = shader.inputs.map(({ dataId, dtype }) => ({ dataId, dtype, shape: [0] }));
  const workgroups = Math.min(
    Math.ceil(dispatchSize(shader) / WORKGROUP_SIZE),
    webgpu.device.limits.maxComputeWorkgroupsPerDimension,
  );
  const band = workgroups * WORKGROUP_SIZE;
  for (let start = 0; start < shader.invocations; start += band) {
    const end = Math.min(start + band, shader.invocations);
    const uniforms = [
      ...[start, end, ...Object.values(shader.integers)].map((value) => ({
        type: 'int32',
        data: [value],
      })),
      ...Object.values(floatUniforms(shader)).map((value) => ({ type: 'float32', data: [value] })),
    ];
    webgpu.dispatch(toProgram(shader, end - start), inputs, uniforms, output);
    if (end < shader.invocations) {
      // A watchdog times each submission, however many dispatches it holds.
      webgpu.submit();
    }
  }
}

function run(webgpu: WebgpuBackend, shader: Shader | WorkgroupShader): TensorInfo {
  [...shader.inputs.map(sizeOf), outputSize(shader)].forEach((size) => checkFits(webgpu, size));
  const output = webgpu.create(outputSize(shader));
  try {
    dispatchBands(webgpu, shader, output);
  } catch (error) {
    webgpu.dispose(output);
    throw error;
  }
  return output;
}

const examinations = new WeakMap<WebgpuBackend, Examination>();

export function runOnWebgpu(
  backend: KernelBackend,
  kernel: (device: Device) => TensorInfo[],
): TensorInfo[] {
  const webgpu = webgpuOf(backend);
  const runShader = (shader: Shader | WorkgroupShader): TensorInfo => run(webgpu, shader);
  checkDevice(webgpu);
  try {
    const examination = cached(examinations, webgpu, () => new Examination(webgpu));
    const verdict = isCompilingOnly() ? undefined : examination.check(runShader);
    const outputs = kernel({
      capacity: capacityOf(webgpu),
      run: runShader,
      // A CPU emulates each barrier by switching between invocations, which costs more than it saves.
      runWorkgroups: isSoftware(webgpu) ? undefined : runShader,
      dispose: (tensor) => webgpu.dispose(tensor),
    });
    if (verdict) {
      outputs.forEach((output) => webgpu.restOn(output, verdict));
    }
    return outputs;
  } finally {
    webgpu.submitIfRisky();
  }
}
