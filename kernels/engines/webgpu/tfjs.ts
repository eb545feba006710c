// Every use of the private parts of tfjs's WebGPU backend is in this file.
import type { WebGPUBackend, WebGPUProgram } from '@tensorflow/tfjs-backend-webgpu';
import { env, type DataId, type KernelBackend, type TensorInfo } from '@tensorflow/tfjs-core';
import { cached } from '#kernels/cached.js';
import { DeviceFailure } from '#kernels/errors.js';
import { intercept, requireMembers } from '#kernels/private-parts.js';
import type { Values } from '#kernels/storage.js';
import { Outcome, scoped, Submission } from './ledger.js';
import { Receipts } from './receipts.js';

type Entry = ReturnType<WebGPUBackend['tensorMap']['get']>;
export type Uniforms = { type: string; data: number[] }[];

interface Backend extends Omit<WebGPUBackend, 'bufferManager'> {
  commandEncoder: GPUCommandEncoder | null;
  pipelineCache: Record<string, unknown>;
  bufferManager: {
    device: Pick<GPUDevice, 'createBuffer'>;
    freeBuffers: Map<string, GPUBuffer[]>;
    numFreeBuffers: number;
    numBytesAllocated: number;
    acquireBuffer(size: number, ...rest: unknown[]): GPUBuffer;
    releaseBuffer(buffer: GPUBuffer, reuse?: boolean): void;
  };
  recordAndSubmit(program: WebGPUProgram, output: TensorInfo, inputs: TensorInfo[]): void;
  releaseResource(dataId: DataId): void;
}

const MEMBERS = `
  commandEncoder device endComputePassEncoder ensureCommandEncoderReady getBufferData
  makeTensorInfo pipelineCache recordAndSubmit releaseResource runWebGPUProgram submitQueue
  tensorMap uploadToGPU
  bufferManager.acquireBuffer bufferManager.device bufferManager.freeBuffers
  bufferManager.numBytesAllocated bufferManager.numFreeBuffers bufferManager.releaseBuffer`;

/** A copy of a tensor that tfjs does not count as one. */
export interface Snapshot {
  read(): Promise<ArrayBuffer>;
  readSync(): ArrayBufferLike;
}

export class WebgpuBackend {
  readonly device: GPUDevice;
  /** A further check for synchronous reads. */
  checkSync?: () => void;
  private submission = new Submission();
  private readonly receipts: Receipts;
  private readonly outcomes = new WeakMap<object, Outcome>();
  private readonly provenPipelines = new Set<string>();
  private lastAcquired?: GPUBuffer;
  private readUnchecked!: (dataId: DataId) => unknown;

  constructor(private readonly backend: Backend) {
    requireMembers('webgpu', backend, MEMBERS.trim().split(/\s+/));
    this.device = backend.device;
    this.receipts = new Receipts(this.device);
    this.watchBuffers();
    this.watchUploads();
    this.watchWork();
    this.watchReads();
  }

  create(size: number, values?: Float32Array): TensorInfo {
    return this.backend.makeTensorInfo([size], 'float32', values);
  }

  dispose({ dataId }: TensorInfo): void {
    this.backend.disposeData(dataId);
  }

  valuesOf(tensor: TensorInfo): Values | undefined {
    return (this.entryOf(tensor).values as Values | null) ?? undefined;
  }

  /** Unlike an op, this leaves the tensor its values in main memory. */
  uploadAndKeep(tensor: TensorInfo): void {
    const entry = this.entryOf(tensor);
    const { values } = entry;
    this.backend.uploadToGPU(tensor.dataId);
    entry.values = values;
  }

  dispatch(
    program: WebGPUProgram,
    inputs: TensorInfo[],
    uniforms: Uniforms,
    output: TensorInfo,
  ): void {
    this.backend.runWebGPUProgram(program, inputs, 'float32', uniforms, output);
  }

  /** Sends off the work that tfjs has gathered. */
  submit(): void {
    if (this.backend.commandEncoder) {
      this.backend.endComputePassEncoder();
      this.backend.submitQueue();
    }
  }

  /** Keeps later work out of a submission that may be dropped. */
  submitIfRisky(): void {
    if (this.submission.isRisky) {
      this.submit();
    }
  }

  /** Makes a tensor, and whatever is computed from it, fail if `ground` does. */
  restOn(tensor: TensorInfo, ground: Promise<unknown>): void {
    const { resource } = this.entryOf(tensor);
    if (resource) {
      this.outcomes.set(resource, new Outcome([this.outcomes.get(resource)?.settled, ground]));
    }
  }

  snapshot(tensor: TensorInfo): Snapshot {
    const { backend } = this;
    const source = this.entryOf(tensor).resource as GPUBuffer;
    const copy = this.device.createBuffer({ size: source.size, usage: source.usage });
    backend.ensureCommandEncoderReady();
    backend.endComputePassEncoder();
    backend.commandEncoder!.copyBufferToBuffer(source, 0, copy, 0, source.size);
    const grounds = [this.outcomes.get(source), this.submission.outcome];
    const outcome = new Outcome(grounds.map((ground) => ground?.settled));
    this.outcomes.set(copy, outcome);
    return {
      read: () => backend.getBufferData(copy),
      readSync: () => {
        outcome.check();
        return this.readBuffer(copy);
      },
    };
  }

  private entryOf({ dataId }: { dataId: DataId }): Entry {
    return this.backend.tensorMap.get(dataId);
  }

  private outcomeOf(tensor: { dataId: DataId }): Outcome | undefined {
    const { resource } = this.entryOf(tensor);
    return resource ? this.outcomes.get(resource) : undefined;
  }

  private readBuffer(buffer: GPUBuffer): ArrayBufferLike {
    const tensor = this.create(buffer.size / 4);
    Object.assign(this.entryOf(tensor), { resource: buffer, external: true });
    try {
      return (this.readUnchecked(tensor.dataId) as Float32Array).buffer;
    } finally {
      this.dispose(tensor);
    }
  }

  private emptyPool(): void {
    const pool = this.backend.bufferManager;
    this.submit();
    for (const buffer of [...pool.freeBuffers.values()].flatMap((list) => list.splice(0))) {
      pool.numBytesAllocated -= buffer.size;
      buffer.destroy();
    }
    pool.numFreeBuffers = 0;
  }

  /** tfjs would pool a buffer that got no memory. */
  private watchBuffers(): void {
    const { device } = this;
    const pool = this.backend.bufferManager;
    const invalid = new WeakSet<GPUBuffer>();
    const createBuffer = (descriptor: GPUBufferDescriptor): GPUBuffer => {
      const { result: buffer, failure } = scoped(device, () => device.createBuffer(descriptor));
      const handled = failure.then((found) => {
        if (found) {
          invalid.add(buffer);
          this.emptyPool();
        }
        return found;
      });
      this.submission.allocations.push(handled);
      return buffer;
    };
    pool.device = { createBuffer };
    intercept(pool, {
      acquireBuffer: (acquire, ...args) => {
        try {
          const buffer = acquire(...args);
          this.outcomes.delete(buffer);
          this.lastAcquired = buffer;
          return buffer;
        } catch (error) {
          throw explainRefusal(error);
        }
      },
      releaseBuffer: (release, buffer, reuse = true) =>
        release(buffer, reuse && !invalid.has(buffer)),
    });
  }

  /** tfjs forgets the values that it uploads. They are kept until the upload is known to be done. */
  private watchUploads(): void {
    const { backend } = this;
    const uploading = new WeakMap<Entry, Entry['values']>();
    // It holds only the id, so that the values go when the tensor is disposed.
    const finish = (dataId: DataId, failed: boolean): void => {
      if (backend.tensorMap.has(dataId)) {
        const entry = this.entryOf({ dataId });
        if (failed && uploading.has(entry)) {
          this.submit();
          backend.releaseResource(dataId);
          entry.values = uploading.get(entry)!;
        }
        uploading.delete(entry);
      }
    };
    const follow = (dataId: DataId, { settled }: Outcome): void =>
      void settled.then(
        () => finish(dataId, false),
        () => finish(dataId, true),
      );
    intercept(backend, {
      uploadToGPU: (upload, dataId) => {
        const entry = this.entryOf({ dataId });
        const { values, resource } = entry;
        upload(dataId);
        if (values && !resource) {
          uploading.set(entry, values);
          this.outcomes.set(entry.resource!, this.submission.outcome);
          follow(dataId, this.submission.outcome);
        }
      },
    });
  }

  private watchWork(): void {
    const { backend } = this;
    intercept(backend, {
      runWebGPUProgram: (run, program, inputs, ...rest) => {
        inputs.forEach((input) => this.outcomeOf(input)?.check());
        return run(program, inputs, ...rest);
      },
      recordAndSubmit: (record, program, output, inputs, ...rest) => {
        const { outcome, newPipelines } = this.submission;
        // An output that is written in bands rests on the earlier ones.
        const grounds = [outcome, ...[output, ...inputs].map((tensor) => this.outcomeOf(tensor))];
        const combined = new Outcome(grounds.map((ground) => ground?.settled));
        this.outcomes.set(this.entryOf(output).resource!, combined);
        if (!this.provenPipelines.has(program.shaderKey)) {
          newPipelines.add(program.shaderKey);
        }
        record(program, output, inputs, ...rest);
      },
      submitQueue: (submit) => {
        const { submission } = this;
        const { result: serial, failure } = scoped(this.device, () => {
          const requested = this.receipts.request(backend.commandEncoder!);
          submit();
          return requested;
        });
        this.submission = new Submission(submission.outcome);
        submission.close(failure);
        submission.outcome.settled.then(
          () => this.learnFrom(submission, serial, false),
          () => this.learnFrom(submission, serial, true),
        );
      },
    });
  }

  private learnFrom({ newPipelines }: Submission, serial: number, failed: boolean): void {
    this.receipts.settle(serial, failed);
    for (const key of newPipelines) {
      if (failed) {
        delete this.backend.pipelineCache[key];
        this.provenPipelines.delete(key);
      } else {
        this.provenPipelines.add(key);
      }
    }
    if (failed) {
      // What tfjs has gathered since may use the same invalid things.
      this.submit();
    }
  }

  private watchReads(): void {
    const { backend } = this;
    const inherited = Object.getPrototypeOf(backend) as Backend;
    this.readUnchecked = (dataId) => inherited.readSync.call(backend, dataId);
    intercept(backend, {
      getBufferData: async (read, buffer) => {
        // In a submission of its own, a read that fails takes no other work with it.
        this.submit();
        const [written, copied] = [this.outcomes.get(buffer), this.submission.outcome];
        this.lastAcquired = undefined;
        const values = read(buffer);
        const staging = this.lastAcquired as GPUBuffer | undefined;
        if (staging) {
          // tfjs would keep a buffer that it could not map.
          await values.catch(() => backend.bufferManager.releaseBuffer(staging, false));
          await copied.settled.finally(() => written?.settled);
        }
        return values;
      },
      readSync: (read, dataId) => {
        const entry = this.entryOf({ dataId });
        if (entry.values || !entry.resource) {
          return read(dataId);
        }
        this.outcomeOf({ dataId })?.check();
        const values = read(dataId);
        try {
          this.receipts.check((buffer) => this.readBuffer(buffer));
          this.checkSync?.();
        } catch (error) {
          Object.assign(entry, { values: null });
          throw error;
        }
        return values;
      },
    });
  }
}

/** A browser that cannot map a new buffer throws a `RangeError` about its size, whatever the cause. */
export function explainRefusal(error: unknown): unknown {
  return error instanceof RangeError
    ? new DeviceFailure('the WebGPU device was lost or is out of memory')
    : error;
}

const backends = new WeakMap<KernelBackend, WebgpuBackend>();

/** From the first call on, failures of the backend's GPU are errors. */
export function webgpuOf(backend: KernelBackend): WebgpuBackend {
  return cached(backends, backend, () => new WebgpuBackend(backend as unknown as Backend));
}

/** tfjs's way to compile a program's shaders side by side, in a run whose results mean nothing. */
export function isCompilingOnly(): boolean {
  return env().getBool('WEBGPU_ENGINE_COMPILE_ONLY');
}
