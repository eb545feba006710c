import type { DataId, TensorInfo } from '@tensorflow/tfjs-core';
import { cached } from '#kernels/cached.js';
import { dispatchSize, sizeOf, type Shader } from '../shaders/device.js';
import { floatUniforms } from '../shaders/source.js';
import { fragmentKey, fragmentSource, inputUniforms } from './fragment.js';
import type { Program } from './programs.js';
import { squarish, upload } from './textures.js';
import { isCompilingOnly, type WebglBackend } from './tfjs.js';

/** Finding a value in a block takes two divisions, so past this many reads of each a copy pays. */
const MAX_READS_OF_BLOCKS = 8;

function draw(webgl: WebglBackend, program: Program, shader: Shader, output: TensorInfo): void {
  const { gl } = webgl;
  const { width, height } = squarish(shader.invocations);
  webgl.allocate(output, { width, height });
  if (isCompilingOnly()) {
    return;
  }
  const integers = { targetWidth: width, targetTexels: shader.invocations, ...shader.integers };
  const floats = floatUniforms(shader);
  shader.inputs.forEach((input, unit) => {
    const stored = webgl.storageOf(input);
    const uniforms = inputUniforms(stored, unit);
    Object.assign(integers, uniforms.integers);
    Object.assign(floats, uniforms.floats);
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(gl.TEXTURE_2D, stored.texture);
  });
  program.use(integers, floats);
  const bandRows = Math.max(1, Math.floor(dispatchSize(shader) / width));
  webgl.drawInto(output, program.handle, (drawScissored) => {
    for (let top = 0; top < height; top += bandRows) {
      if (top > 0) {
        // A watchdog times each submission, however many draws it holds.
        gl.flush();
      }
      gl.scissor(0, top, width, Math.min(bandRows, height - top));
      drawScissored();
    }
  });
}

/** The draws of one kernel. None is made until all its shaders are compiling, side by side. */
class DrawQueue {
  private readonly steps: (() => void)[] = [];
  private readonly outputs: TensorInfo[] = [];
  private readonly unpacked = new Map<DataId, TensorInfo>();
  private readonly disposals = new Set<TensorInfo>();

  constructor(private readonly webgl: WebglBackend) {}

  run(shader: Shader): TensorInfo {
    const { webgl } = this;
    if (shader.invocations === 0) {
      return webgl.create([0], new Float32Array(0));
    }
    const reads = shader.invocations * (shader.cost ?? 1);
    const inputs = shader.inputs.map((input) => this.readable(input, reads));
    const packings = inputs.map((input) => webgl.packingOf(input));
    const program = webgl.programs.get(fragmentKey(shader, packings), () =>
      fragmentSource(shader, packings),
    );
    const output = shader.vector
      ? webgl.createQuads(shader.invocations)
      : webgl.create([shader.invocations]);
    this.outputs.push(output);
    this.steps.push(() => draw(webgl, program, { ...shader, inputs }, output));
    return output;
  }

  dispose(tensor: TensorInfo): void {
    this.disposals.add(tensor);
    this.steps.push(() => {
      this.disposals.delete(tensor);
      this.webgl.dispose(tensor);
    });
  }

  finish(): void {
    const { gl, faults } = this.webgl;
    this.unpacked.forEach((copy) => this.dispose(copy));
    this.steps.forEach((step) => step());
    gl.flush();
    if (faults.hasNewTextures) {
      faults.checkWork();
    }
  }

  abandon(): void {
    new Set([...this.outputs, ...this.disposals]).forEach((tensor) => this.webgl.dispose(tensor));
    this.webgl.programs.deleteUnproven();
  }

  private readable(input: TensorInfo, reads: number): TensorInfo {
    upload(this.webgl, input);
    const size = sizeOf(input);
    if (this.webgl.packingOf(input) !== 'blocks' || reads <= MAX_READS_OF_BLOCKS * size) {
      return this.unpacked.get(input.dataId) ?? input;
    }
    return cached(this.unpacked, input.dataId, () =>
      this.run({ body: 'return read0(index);', inputs: [input], integers: {}, invocations: size }),
    );
  }
}

export type Draws = Pick<DrawQueue, 'run' | 'dispose'>;

/** Makes the draws that `work` asks for. If any fails, it throws and leaves no output behind. */
export function withDraws<T>(webgl: WebglBackend, work: (draws: Draws) => T): T {
  const queue = new DrawQueue(webgl);
  try {
    const result = work(queue);
    queue.finish();
    return result;
  } catch (error) {
    queue.abandon();
    throw error;
  }
}
