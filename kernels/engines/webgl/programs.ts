import { cached } from '#kernels/cached.js';
import { DeviceFailure } from '#kernels/errors.js';

/**
 * Of the two triangles that tfjs draws, the first covers the target and the second is empty. A seam
 * between two would have its pixels shaded twice.
 */
const VERTEX_SHADER = `#version 300 es
  void main() {
    gl_Position = vec4(gl_VertexID % 2 == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0);
  }`;

export class Program {
  isLinked = false;
  readonly handle: WebGLProgram;
  private readonly shaders: WebGLShader[];
  private readonly locations = new Map<string, WebGLUniformLocation | null>();

  /** Asks nothing about the outcome, so a driver that can goes on compiling in the background. */
  constructor(
    private readonly gl: WebGL2RenderingContext,
    source: string,
  ) {
    this.handle = gl.createProgram();
    this.shaders = [
      this.attach(gl.VERTEX_SHADER, VERTEX_SHADER),
      this.attach(gl.FRAGMENT_SHADER, source),
    ];
    gl.linkProgram(this.handle);
  }

  /** The first use waits for the compiler. */
  use(integers: Record<string, number>, floats: Record<string, number>): void {
    const { gl, handle } = this;
    this.isLinked ||= gl.getProgramParameter(handle, gl.LINK_STATUS) === true;
    if (!this.isLinked) {
      const logs = [
        ...this.shaders.map((each) => gl.getShaderInfoLog(each)),
        gl.getProgramInfoLog(handle),
      ];
      const reason = logs.join('\n').trim().split('\n')[0];
      throw new DeviceFailure(`WebGL could not compile a shader (${reason})`);
    }
    gl.useProgram(handle);
    Object.entries(integers).forEach(([name, value]) => gl.uniform1i(this.locate(name), value));
    Object.entries(floats).forEach(([name, value]) => gl.uniform1f(this.locate(name), value));
  }

  delete(): void {
    this.shaders.forEach((shader) => this.gl.deleteShader(shader));
    this.gl.deleteProgram(this.handle);
  }

  private attach(type: number, source: string): WebGLShader {
    const shader = this.gl.createShader(type);
    if (!shader) {
      throw new DeviceFailure('WebGL could not create a shader');
    }
    this.gl.shaderSource(shader, source);
    this.gl.compileShader(shader);
    this.gl.attachShader(this.handle, shader);
    return shader;
  }

  private locate(name: string): WebGLUniformLocation | null {
    return cached(this.locations, name, () =>
      this.gl.getUniformLocation(this.handle, `uniform_${name}`),
    );
  }
}

/** The programs of one context, by their source. */
export class Programs {
  private readonly programs = new Map<string, Program>();

  constructor(private readonly gl: WebGL2RenderingContext) {}

  get(key: string, source: () => string): Program {
    return cached(this.programs, key, () => new Program(this.gl, source()));
  }

  /** What made one program fail may have hit the others that were compiling. */
  deleteUnproven(): void {
    this.deleteWhere(({ isLinked }) => !isLinked);
  }

  deleteAll(): void {
    this.deleteWhere(() => true);
  }

  private deleteWhere(test: (program: Program) => boolean): void {
    for (const [key, program] of this.programs) {
      if (test(program)) {
        program.delete();
        this.programs.delete(key);
      }
    }
  }
}
