import * as tf from '@tensorflow/tfjs-core';
import type { Device } from '../engines/shaders/device.js';
import { runOnWebgl } from '../engines/webgl/device.js';
import { runOnWebgpu } from '../engines/webgpu/device.js';
import { KernelError } from '../errors.js';
import type { Floats, Precision, Values } from '../storage.js';
import { checkBackend } from './readback.js';

/** A kernel maps flat arrays to flat arrays; the `Job` gives their shapes and what to compute. */
export interface Kernel<Job> {
  readonly name: string;
  onCpu(job: Job, inputs: readonly Values[], precision: Precision): Floats[];
  onGpu(job: Job, inputs: readonly tf.TensorInfo[], device: Device): tf.TensorInfo[];
  /** For a kernel with large outputs: their lengths, and the job that asks for them in given arrays. */
  readonly inPlace?: {
    sizes(job: Job): number[];
    into(job: Job, outputs: Floats[]): Job;
  };
}

/** Given the gradients of a kernel's outputs, returns that of its input at `position`. */
export type Gradient = (
  upstream: readonly tf.Tensor[],
  inputs: readonly tf.Tensor[],
  position: number,
) => tf.Tensor;

/** The attributes of every kernel. They carry the code, so two copies of the library can coexist. */
interface Invocation {
  readonly run: (inputs: tf.TensorInfo[], backend: tf.KernelBackend) => tf.TensorInfo[];
  readonly gradient: Gradient;
}

const GPU_RUNNERS: Partial<Record<string, typeof runOnWebgl>> = {
  webgl: runOnWebgl,
  webgpu: runOnWebgpu,
};

const MAX_HEAP_VALUES = 2 ** 28;

/** The wasm backend can lend views of its heap, where `readSync` and `write` would copy. */
interface HeapBackend extends tf.KernelBackend {
  typedArrayFromHeap(tensor: tf.TensorInfo): Values;
  makeOutput(shape: number[], dtype: 'float32'): tf.TensorInfo;
}

function runOnHeap<Job>(
  kernel: Kernel<Job>,
  inPlace: NonNullable<Kernel<Job>['inPlace']>,
  job: Job,
  inputs: tf.TensorInfo[],
  backend: HeapBackend,
): tf.TensorInfo[] {
  const outputs = inPlace.sizes(job).map((size) => backend.makeOutput([size], 'float32'));
  try {
    // Views are taken only now, since a heap that grows leaves the earlier ones empty.
    const [values, views] = [inputs, outputs].map((list) =>
      list.map((info) => backend.typedArrayFromHeap(info)),
    );
    if (views.some(({ byteOffset }) => byteOffset === 0)) {
      throw new KernelError('limit', "the result does not fit in the wasm backend's memory");
    }
    kernel.onCpu(inPlace.into(job, views as Floats[]), values, 'float32').forEach((output, i) => {
      if (output !== views[i]) {
        views[i].set(output);
      }
    });
    return outputs;
  } catch (error) {
    outputs.forEach(({ dataId }) => backend.disposeData(dataId, true));
    throw error;
  }
}

function runInMainMemory<Job>(
  kernel: Kernel<Job>,
  job: Job,
  inputs: tf.TensorInfo[],
  backend: tf.KernelBackend | HeapBackend,
): tf.TensorInfo[] {
  const hasHeap = 'typedArrayFromHeap' in backend;
  // Larger sizes would wrap around in the backend's own `malloc`.
  if (hasHeap && kernel.inPlace?.sizes(job).every((size) => size <= MAX_HEAP_VALUES)) {
    return runOnHeap(kernel, kernel.inPlace, job, inputs, backend);
  }
  const values = inputs.map((input) =>
    hasHeap ? backend.typedArrayFromHeap(input) : (backend.readSync(input.dataId) as Values),
  );
  return kernel.onCpu(job, values, 'float32').map((output) => {
    const shape = [output.length];
    return {
      dataId: backend.write(output as Float32Array, shape, 'float32'),
      shape,
      dtype: 'float32',
    };
  });
}

// Registering at first use keeps imports free of side effects, and serves backends of any name.
function register(kernelName: string, backendName: string): void {
  if (!tf.getKernel(kernelName, backendName)) {
    tf.registerKernel({
      kernelName,
      backendName,
      kernelFunc: ({ inputs, attrs, backend }) =>
        (attrs as unknown as Invocation).run(
          Object.values(inputs) as tf.TensorInfo[],
          backend as tf.KernelBackend,
        ),
    });
  }
  if (!tf.getGradient(kernelName)) {
    tf.registerGradient({
      kernelName,
      saveAllInputs: true,
      gradFunc: (upstream, inputs, attrs) => {
        const { gradient } = attrs as unknown as Invocation;
        return Object.fromEntries(
          inputs.map((_, position) => [
            position,
            () => gradient([upstream].flat(), inputs, position),
          ]),
        );
      },
    });
  }
}

function activeBackendName(): string {
  try {
    tf.backend();
  } catch (error) {
    throw new KernelError(
      'backend',
      `no tfjs backend is ready; await tf.ready() first (${String(error)})`,
    );
  }
  return tf.getBackend();
}

export function isGpuActive(): boolean {
  return tf.getBackend() in GPU_RUNNERS;
}

/** Runs a kernel through the tfjs engine, so that it is tidied, profiled and taped like any op. */
export function runKernel<Job>(
  kernel: Kernel<Job>,
  inputs: readonly tf.Tensor[],
  job: Job,
  gradient: Gradient,
): tf.Tensor[] {
  const backendName = activeBackendName();
  const runOnGpu = GPU_RUNNERS[backendName];
  register(kernel.name, backendName);
  const invocation: Invocation = {
    gradient,
    run: (infos, backend) =>
      runOnGpu
        ? runOnGpu(backend, (device) => kernel.onGpu(job, infos, device))
        : runInMainMemory(kernel, job, infos, backend),
  };
  const named = inputs as unknown as tf.NamedTensorMap;
  try {
    return tf.engine().runKernel(kernel.name, named, invocation as unknown as tf.NamedAttrMap);
  } finally {
    // A device that is lost midway shows as some other failure, or as none.
    checkBackend();
  }
}
