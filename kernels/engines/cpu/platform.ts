// What the CPU engines ask of their surroundings. Nothing here is imported from Node, so that the
// same code loads in a page.

interface NodeThread {
  postMessage(message: unknown): void;
  terminate(): unknown;
  unref(): void;
  on(event: string, listener: () => void): void;
}

interface NodeModules {
  'node:fs': { existsSync(path: string): boolean; readFileSync(path: string, as: 'utf8'): string };
  'node:module': { createRequire(from: string): { resolve(specifier: string): string } };
  'node:os': { availableParallelism(): number };
  'node:path': { dirname(path: string): string; join(...parts: string[]): string };
  'node:url': { fileURLToPath(url: string): string };
  'node:worker_threads': {
    Worker: new (source: string, options: object) => NodeThread;
    parentPort: {
      on<Message>(event: 'message', listener: (message: Message) => void): void;
    } | null;
  };
}

interface NodeProcess {
  readonly env: Record<string, string | undefined>;
  readonly platform: string;
  readonly arch: string;
  cwd(): string;
  dlopen(module: { exports: object }, path: string): void;
  getBuiltinModule?<Name extends keyof NodeModules>(name: Name): NodeModules[Name];
}

export function nodeProcess(): NodeProcess | undefined {
  return (globalThis as { process?: NodeProcess }).process;
}

/** A built-in module of Node 20.16 or later, fetched in a way that bundlers leave alone. */
export function nodeModule<Name extends keyof NodeModules>(
  name: Name,
): NodeModules[Name] | undefined {
  return nodeProcess()?.getBuiltinModule?.(name);
}

export function isIsolatedPage(): boolean {
  return globalThis.crossOriginIsolated && typeof Worker === 'function';
}
