// WebGL reports a failure only when asked, and asking is a round trip to the driver. So it is asked
// about a texture that is new, after a large upload, and at a read, which has waited anyway.
import { DeviceFailure } from '#kernels/errors.js';

/** WebGL has a flag for each kind of error, and each query clears one. */
const ERROR_KINDS = 6;

function failureTo(action: string): DeviceFailure {
  return new DeviceFailure(`WebGL could not ${action}; the GPU may be out of memory`);
}

export class Faults {
  /** Whether a texture was made since the last query. A driver may allocate it at its first draw. */
  hasNewTextures = false;
  private readonly allocated = new WeakSet<WebGLTexture>();
  private readonly writtenSinceQuery = new Set<WebGLTexture>();
  private readonly spoilt = new WeakMap<WebGLTexture, DeviceFailure>();

  constructor(
    private readonly gl: WebGL2RenderingContext,
    private readonly emptyPool: () => void,
  ) {}

  forgetEarlierErrors(): void {
    if (this.takeErrors().length > 0) {
      this.emptyPool();
    }
  }

  failureOf(texture: WebGLTexture): DeviceFailure | undefined {
    return this.spoilt.get(texture);
  }

  /** Throws unless the texture has memory. */
  checkAllocated(texture: WebGLTexture): void {
    const { gl } = this;
    if (this.allocated.has(texture)) {
      return;
    }
    gl.bindTexture(gl.TEXTURE_2D, texture);
    // Only a `texStorage2D` that succeeds sets this.
    if (!gl.getTexParameter(gl.TEXTURE_2D, gl.TEXTURE_IMMUTABLE_FORMAT)) {
      const failure = failureTo('allocate a texture');
      this.takeErrors();
      this.spoilt.set(texture, failure);
      throw failure;
    }
    this.checkWork();
    this.allocated.add(texture);
    this.hasNewTextures = true;
  }

  /** As `checkAllocated`, for a texture that is about to be written. */
  checkTarget(texture: WebGLTexture): void {
    this.checkAllocated(texture);
    this.writtenSinceQuery.add(texture);
  }

  /** Throws if any draw since the last query was dropped. Other errors may be those of other code. */
  checkWork(): void {
    const { OUT_OF_MEMORY, INVALID_FRAMEBUFFER_OPERATION } = this.gl;
    const errors = this.takeErrors();
    const written = [...this.writtenSinceQuery];
    this.writtenSinceQuery.clear();
    this.hasNewTextures = false;
    if (errors.includes(OUT_OF_MEMORY) || errors.includes(INVALID_FRAMEBUFFER_OPERATION)) {
      const failure = failureTo('run a shader');
      written.forEach((texture) => this.spoilt.set(texture, failure));
      this.emptyPool();
      throw failure;
    }
  }

  /** Runs `work`, and throws if it raises any error at all. */
  strictly<T>(action: string, work: () => T): T {
    this.checkWork();
    const result = work();
    if (this.takeErrors().length > 0) {
      throw failureTo(action);
    }
    return result;
  }

  private takeErrors(): number[] {
    const errors: number[] = [];
    while (errors.length < ERROR_KINDS) {
      const error = this.gl.getError();
      if (error === this.gl.NO_ERROR) {
        break;
      }
      errors.push(error);
    }
    return errors;
  }
}
