import { cached } from '../cached.js';
import { formatBytes, KernelError } from '../errors.js';
import type { Floats, Precision } from '../storage.js';
import type { Binary, Call } from './job.js';

const PAGE_BYTES = 65536;
const MAX_PAGES = 65535;

type Routines = Record<string, (...args: number[]) => void>;

const modules = new WeakMap<Binary, WebAssembly.Module>();

function compile(binary: Binary): WebAssembly.Module {
  try {
    return new WebAssembly.Module(binary.bytes);
  } catch (error) {
    throw new KernelError(
      'backend',
      "WebAssembly SIMD is not available; a content security policy must allow 'wasm-unsafe-eval' " +
        `(${String(error)})`,
    );
  }
}

function createMemory(bytes: number): WebAssembly.Memory {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: Math.min(pages, MAX_PAGES) });
  } catch {
    throw new KernelError(
      'limit',
      `one slice needs ${formatBytes(bytes)} of working memory, more than WebAssembly can provide here`,
    );
  }
}

/** A memory of fixed size, with the modules that run on it. */
export class Arena {
  readonly heaps: Record<Precision, Floats>;
  private readonly memory: WebAssembly.Memory;
  private readonly instances = new WeakMap<Binary, Routines>();

  constructor(bytes: number) {
    this.memory = createMemory(bytes);
    this.heaps = {
      float32: new Float32Array(this.memory.buffer),
      float64: new Float64Array(this.memory.buffer),
    };
  }

  call({ binary, name, args }: Call): void {
    const routines = cached(this.instances, binary, () => {
      const module = cached(modules, binary, () => compile(binary));
      return new WebAssembly.Instance(module, { env: { memory: this.memory } }).exports as Routines;
    });
    routines[name](...args);
  }
}
