// WebGPU cannot wait for the known answers. Kernels run meanwhile, and their results rest on the verdict.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { DeviceFailure } from '#kernels/errors.js';
import type { Shader } from '../shaders/device.js';
import { OPERANDS, questionShader, refusalFor } from '../shaders/known-answers.js';
import { Outcome } from './ledger.js';
import type { Snapshot, WebgpuBackend } from './tfjs.js';

export class Examination {
  private verdict?: { refusal?: DeviceFailure };
  private pending?: Outcome;

  constructor(private readonly webgpu: WebgpuBackend) {}

  /** Throws for a device that is known to be wrong. Returns the verdict while that is still to come. */
  check(run: (shader: Shader) => TensorInfo): Promise<void> | undefined {
    if (this.verdict?.refusal) {
      throw this.verdict.refusal;
    }
    if (this.verdict) {
      return undefined;
    }
    // An examination that could not be run says nothing of the device.
    if (!this.pending || this.pending.failure) {
      const answers = this.ask(run);
      this.pending = new Outcome([answers.read().then((bytes) => this.judge(bytes))]);
      this.webgpu.checkSync = () => this.judge(answers.readSync());
      this.pending.settled.catch(() => (this.webgpu.checkSync = undefined));
    }
    return this.pending.settled;
  }

  private ask(run: (shader: Shader) => TensorInfo): Snapshot {
    const { webgpu } = this;
    const made = [webgpu.create(OPERANDS.length, OPERANDS)];
    try {
      made.push(run(questionShader(made[0])));
      return webgpu.snapshot(made[1]);
    } finally {
      made.forEach((tensor) => webgpu.dispose(tensor));
    }
  }

  private judge(bytes: ArrayBufferLike): void {
    const refusal = refusalFor('WebGPU', new Float32Array(bytes));
    this.verdict = { refusal };
    if (refusal) {
      throw refusal;
    }
    this.webgpu.checkSync = undefined;
  }
}
