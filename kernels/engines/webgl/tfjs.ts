// Every use of the private parts of tfjs's WebGL backend is in this file.
import type { MathBackendWebGL } from '@tensorflow/tfjs-backend-webgl';
import { env, type DataId, type KernelBackend, type TensorInfo } from '@tensorflow/tfjs-core';
import { cached } from '#kernels/cached.js';
import { DeviceFailure } from '#kernels/errors.js';
import { intercept, requireMembers } from '#kernels/private-parts.js';
import { Faults } from './faults.js';
import { Programs } from './programs.js';

type Texture = { texture: WebGLTexture };
type Entry = ReturnType<MathBackendWebGL['texData']['get']>;

interface Backend extends Omit<MathBackendWebGL, 'textureManager'> {
  numBytesInGPU: number;
  activeTimers?: { name: string; query: unknown }[] | null;
  textureManager: {
    freeTextures: Record<string, Texture[]> | null;
    numFreeTextures: number;
    _numBytesAllocated: number;
    _numBytesFree: number;
    releaseTexture(texture: Texture, shape: number[], usage: unknown, isPacked: boolean): void;
  };
  acquireTexture(shape: number[], usage: unknown, dtype: string, isPacked: boolean): Texture;
  computeBytes(shape: number[], dtype: string): number;
  decode(dataId: DataId, shape?: number[]): TensorInfo;
  releaseGPUData(dataId: DataId): void;
  startTimer(): unknown;
  endTimer(query: unknown): unknown;
  getQueryTime(query: unknown): unknown;
}

const MEMBERS = `
  acquireTexture computeBytes decode endTimer getQueryTime makeTensorInfo numBytesInGPU
  releaseGPUData runWebGLProgram startTimer texData uploadToGPU
  gpgpu.gl gpgpu.indexBuffer gpgpu.vertexBuffer gpgpu.deleteMatrixTexture
  gpgpu.executeProgram gpgpu.setOutputMatrixTexture gpgpu.setProgram
  gpgpu.downloadFloat32MatrixFromBuffer gpgpu.downloadMatrixFromPackedTexture
  textureManager.freeTextures textureManager.numFreeTextures textureManager.releaseTexture
  textureManager._numBytesAllocated textureManager._numBytesFree`;

/**
 * How a texture holds a tensor: a value to a texel, four consecutive values to a texel, or the 2×2
 * blocks of the last two axes that tfjs calls packed. Its texels are always in row-major order.
 */
export type Packing = 'plain' | 'quads' | 'blocks';

/** A size in texels. */
export interface Extent {
  readonly width: number;
  readonly height: number;
}

export interface Stored extends Extent {
  readonly texture: WebGLTexture | null;
  /** Where a slice begins in the texture that it shares. */
  readonly offset: number;
  /** The last two axes of the tensor as it was packed. */
  readonly rows: number;
  readonly cols: number;
}

export class WebglBackend {
  readonly gl: WebGL2RenderingContext;
  readonly faults: Faults;
  readonly programs: Programs;
  private vertexArray?: WebGLVertexArrayObject;
  private decoder?: (tensor: TensorInfo) => TensorInfo;

  constructor(private readonly backend: Backend) {
    requireMembers('webgl', backend, MEMBERS.trim().split(/\s+/));
    this.gl = backend.gpgpu.gl as WebGL2RenderingContext;
    this.faults = new Faults(this.gl, () => this.emptyPool());
    this.programs = new Programs(this.gl);
    if ('texStorage2D' in this.gl) {
      this.faults.forgetEarlierErrors();
      this.watchTextures();
      this.watchPrograms();
      this.watchReads();
    }
  }

  /** tfjs makes it once, so it does not outlive a loss of the context. */
  get vertexBuffer(): WebGLBuffer {
    return this.backend.gpgpu.vertexBuffer;
  }

  /** A tensor without a texture. */
  create(shape: number[], values?: Float32Array): TensorInfo {
    return this.backend.makeTensorInfo(shape, 'float32', values);
  }

  /** As `create`, for `count` groups of four. This shape keeps each in one packed texel, in order. */
  createQuads(count: number): TensorInfo {
    const tensor = this.create([count, 2, 2]);
    this.entryOf(tensor).isPacked = true;
    return tensor;
  }

  dispose({ dataId }: TensorInfo): void {
    this.backend.disposeData(dataId);
  }

  /** Gives a tensor a texture from tfjs's pool, and takes away its values in main memory. */
  allocate(tensor: TensorInfo, { width, height }: Extent): void {
    const entry = this.entryOf(tensor);
    const side = entry.isPacked ? 2 : 1;
    Object.assign(entry, { texShape: [side * height, side * width], usage: null, values: null });
    this.backend.uploadToGPU(tensor.dataId);
  }

  /** Leaves a tensor with these values in main memory, and no texture. */
  evict(tensor: TensorInfo, values: Entry['values']): void {
    this.backend.releaseGPUData(tensor.dataId);
    this.keepValues(tensor, values);
  }

  keepValues(tensor: TensorInfo, values: Entry['values']): void {
    this.entryOf(tensor).values = values;
  }

  valuesOf(tensor: TensorInfo): Entry['values'] {
    const { values, slice } = this.entryOf(tensor);
    return slice ? undefined : values;
  }

  packingOf(tensor: TensorInfo): Packing {
    const { isPacked, shape } = this.entryOf(tensor);
    const [rows, cols] = [1, 1, ...shape].slice(-2);
    if (!isPacked) {
      return 'plain';
    }
    return rows === 2 && cols === 2 ? 'quads' : 'blocks';
  }

  storageOf(tensor: TensorInfo): Stored {
    const { texture, texShape, isPacked, slice, shape } = this.entryOf(tensor);
    const [height, width] = (texShape ?? [1, 1]).map((side) =>
      isPacked ? Math.ceil(side / 2) : side,
    );
    const [rows, cols] = [1, 1, ...shape].slice(-2);
    const offset = slice?.flatOffset ?? 0;
    return { texture: texture?.texture ?? null, width, height, offset, rows, cols };
  }

  /** Lends `work` a draw into the tensor. It is tfjs's own, so debugging and `tf.time` see it. */
  drawInto(tensor: TensorInfo, program: WebGLProgram, work: (draw: () => void) => void): void {
    const { backend, gl } = this;
    const { gpgpu } = backend;
    const { texture, width, height } = this.storageOf(tensor);
    const vao = (this.vertexArray ??= gl.createVertexArray());
    gl.bindVertexArray(vao);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gpgpu.indexBuffer);
    gpgpu.setProgram(Object.assign(program, { vao }));
    gpgpu.setOutputMatrixTexture(texture!, height, width);
    const timer = backend.activeTimers && backend.startTimer();
    work(() => gpgpu.executeProgram());
    backend.activeTimers?.push({
      name: 'TensorStats',
      query: backend.getQueryTime(backend.endTimer(timer)),
    });
  }

  /** Waits for the texels of a tensor of quads. */
  readQuads(tensor: TensorInfo): Float32Array {
    const { gl } = this;
    const { texture, width, height } = this.storageOf(tensor);
    const texels = new Float32Array(4 * width * height);
    this.backend.gpgpu.setOutputMatrixTexture(texture!, height, width);
    this.faults.strictly('read a result', () =>
      gl.readPixels(0, 0, width, height, gl.RGBA, gl.FLOAT, texels),
    );
    return texels;
  }

  /** Starts a read, for which `decoder` and not tfjs brings the values into quads. */
  decodingWith<T>(decoder: (tensor: TensorInfo) => TensorInfo, start: () => T): T {
    this.decoder = decoder;
    try {
      return start();
    } finally {
      this.decoder = undefined;
    }
  }

  share(tensor: TensorInfo): TensorInfo {
    this.backend.incRef(tensor.dataId);
    return tensor;
  }

  private entryOf({ dataId }: { dataId: DataId }): Entry {
    return this.backend.texData.get(dataId);
  }

  private emptyPool(): void {
    const { gpgpu, textureManager: pool } = this.backend;
    // A backend that has been disposed has no pool.
    for (const textures of Object.values(pool.freeTextures ?? {})) {
      textures.splice(0).forEach(({ texture }) => gpgpu.deleteMatrixTexture(texture));
    }
    pool._numBytesAllocated -= pool._numBytesFree;
    pool._numBytesFree = pool.numFreeTextures = 0;
  }

  /** tfjs would draw into a texture that got no memory, read zeros from it, and pool it. */
  private watchTextures(): void {
    const { backend } = this;
    intercept(backend.textureManager, {
      releaseTexture: (release, released, ...rest) => {
        release(released, ...rest);
        if (this.faults.failureOf(released.texture)) {
          this.emptyPool();
        }
      },
    });
    intercept(backend, {
      acquireTexture: (acquire, shape, usage, dtype, isPacked) => {
        const acquired = acquire(shape, usage, dtype, isPacked);
        try {
          this.faults.checkTarget(acquired.texture);
        } catch (error) {
          backend.numBytesInGPU -= backend.computeBytes(shape, dtype);
          backend.textureManager.releaseTexture(acquired, shape, usage, isPacked);
          this.emptyPool();
          throw error;
        }
        return acquired;
      },
      dispose: (dispose) => {
        this.programs.deleteAll();
        dispose();
      },
    });
  }

  /** Makes an op of tfjs refuse a spoilt input, and free what it has made when it fails. */
  private watchPrograms(): void {
    const { backend } = this;
    let made: TensorInfo[] | undefined;
    intercept(backend, {
      makeTensorInfo: (make, ...args) => {
        const tensor = make(...args);
        made?.push(tensor);
        return tensor;
      },
      runWebGLProgram: (run, program, inputs, ...rest) => {
        inputs.forEach((input) => this.checkIntact(input));
        const outer = made;
        made = [];
        try {
          return run(program, inputs, ...rest);
        } catch (error) {
          made.forEach((tensor) => this.dispose(tensor));
          throw /Failed to (compile|link)/.test(String(error))
            ? new DeviceFailure('WebGL could not compile a shader of tfjs')
            : error;
        } finally {
          outer?.push(...made);
          made = outer;
        }
      },
    });
  }

  /** Throws if a failure has spoilt the tensor. One whose values main memory holds is mended. */
  checkIntact(tensor: TensorInfo): void {
    const { texture } = this.storageOf(tensor);
    const failure = texture && this.faults.failureOf(texture);
    if (failure) {
      const values = this.valuesOf(tensor);
      if (!values) {
        throw failure;
      }
      this.evict(tensor, values);
    }
  }

  /** A read that throws halfway would leave tfjs waiting for ever, so it is refused at its end. */
  private watchReads(): void {
    const { backend, faults } = this;
    let latest: unknown;
    function noting(download: () => Float32Array): Float32Array {
      try {
        return faults.strictly('read a result', download);
      } catch (error) {
        latest = error;
        return new Float32Array(0);
      }
    }
    const begin = (dataId: DataId): (() => void) => {
      const [earlier, entry] = [latest, this.entryOf({ dataId })];
      const { values } = entry;
      return () => {
        if (latest !== earlier) {
          entry.values = values;
          throw latest;
        }
      };
    };
    intercept(backend.gpgpu, {
      downloadFloat32MatrixFromBuffer: (download, ...args) => noting(() => download(...args)),
      downloadMatrixFromPackedTexture: (download, ...args) => noting(() => download(...args)),
    });
    intercept(backend, {
      decode: (decode, dataId, ...rest) => {
        const { shape, dtype } = this.entryOf({ dataId });
        return this.decoder?.({ dataId, shape, dtype }) ?? decode(dataId, ...rest);
      },
      read: async (read, dataId) => {
        const end = begin(dataId);
        const values = await read(dataId);
        end();
        return values;
      },
      readSync: (read, dataId) => {
        const end = begin(dataId);
        const values = read(dataId);
        end();
        return values;
      },
    });
  }
}

const backends = new WeakMap<KernelBackend, WebglBackend>();

/** From the first call on, failures of the backend's GPU are errors. */
export function webglOf(backend: KernelBackend): WebglBackend {
  return cached(backends, backend, () => new WebglBackend(backend as unknown as Backend));
}

/** tfjs's way to compile a program's shaders side by side, in a run whose results mean nothing. */
export function isCompilingOnly(): boolean {
  return env().getBool('ENGINE_COMPILE_ONLY');
}
