import type { TensorInfo } from '@tensorflow/tfjs-core';

/**
 * A shader that computes each output from its flat `index`. It is written in the subset of WGSL
 * that `webgl/glsl.ts` translates, so one source serves both GPU backends.
 */
export interface Shader {
  /** The body of `fn compute(index: i32)`. */
  readonly body: string;
  /** Functions that the body calls. */
  readonly helpers?: string;
  /** Read by flat position, as `read0(at)`, `read1(at)` and so on. */
  readonly inputs: readonly TensorInfo[];
  /** Whether all inputs are outputs of `vector` shaders, and are read a `vec4<f32>` at a time. */
  readonly vectorInputs?: boolean;
  /** Read as `uniforms.name`. Sizes belong here, so that one compiled shader serves all shapes. */
  readonly integers: Readonly<Record<string, number>>;
  /** Read as `uniforms.parameter0` and so on. */
  readonly parameters?: readonly number[];
  readonly invocations: number;
  /** Whether `compute` returns a `vec4<f32>`, and so writes four consecutive values. */
  readonly vector?: boolean;
  /** About how many values one invocation reads. */
  readonly cost?: number;
}

export const WORKGROUP_SIZE = 64;

/**
 * A shader in full WGSL, whose invocations share memory and barriers in consecutive groups of
 * `WORKGROUP_SIZE`. Its body returns nothing, and writes to `result` wherever it likes.
 */
export interface WorkgroupShader extends Shader {
  /** The length of `result`. */
  readonly outputs: number;
}

/** What the kernels need of a GPU backend. */
export interface Device {
  /** The most values that a tensor can hold. */
  readonly capacity: number;
  run(shader: Shader): TensorInfo;
  /** Only on a device where workgroup memory is fast. */
  readonly runWorkgroups?: (shader: WorkgroupShader) => TensorInfo;
  dispose(tensor: TensorInfo): void;
}

/** Keeps the arithmetic on flat positions, the condensed ones included, within 32 bits. */
export const MAX_ELEMENTS = 2 ** 29;

/** Reads per dispatch: well under a second on a weak GPU, whose driver would reset a longer one. */
const DISPATCH_BUDGET = 2 ** 29;

/** How many invocations one dispatch may hold. */
export function dispatchSize(shader: Shader): number {
  return Math.max(1, Math.floor(DISPATCH_BUDGET / Math.max(shader.cost ?? 1, 16)));
}

export function outputSize(shader: Shader | WorkgroupShader): number {
  return 'outputs' in shader ? shader.outputs : shader.invocations * (shader.vector ? 4 : 1);
}

export function sizeOf(tensor: TensorInfo): number {
  return tensor.shape.reduce((size, length) => size * length, 1);
}

/** Calls `work` with a device whose outputs are all disposed afterwards, but for those returned. */
export function withTemporaries(
  device: Device,
  work: (device: Device) => TensorInfo[],
): TensorInfo[] {
  const live = new Set<TensorInfo>();
  const { runWorkgroups } = device;
  function track(output: TensorInfo): TensorInfo {
    live.add(output);
    return output;
  }
  try {
    const kept = work({
      capacity: device.capacity,
      run: (shader) => track(device.run(shader)),
      runWorkgroups: runWorkgroups && ((shader) => track(runWorkgroups(shader))),
      dispose(tensor) {
        live.delete(tensor);
        device.dispose(tensor);
      },
    });
    kept.forEach((tensor) => live.delete(tensor));
    return kept;
  } finally {
    live.forEach((tensor) => device.dispose(tensor));
  }
}
