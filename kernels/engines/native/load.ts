// Finds and opens the build of the addon that suits this machine.
import type { InstructionSet } from '../cpu/engine.js';
import { nodeModule, nodeProcess } from '../cpu/platform.js';
import type { AddonExports } from './addon.js';

/** For each architecture, from the build that all its processors can run to the widest. */
const BUILDS: Partial<Record<string, readonly InstructionSet[]>> = {
  x64: ['baseline', 'avx2', 'avx512'],
  arm64: ['neon'],
};

interface Opened {
  readonly build?: { readonly exports: AddonExports; readonly instructionSet: InstructionSet };
  readonly reason: string;
}

/** The package that this file is part of or, from within a bundle, the one installed beside that. */
function packageFolder(): string {
  const [fs, path] = [nodeModule('node:fs')!, nodeModule('node:path')!];
  // The build puts a path here for CommonJS, and a bundler may leave nothing.
  const here: string = import.meta.url ?? path.join(nodeProcess()!.cwd(), 'bundle');
  const file = here.startsWith('file:') ? nodeModule('node:url')!.fileURLToPath(here) : here;
  for (let inner = file, at; (at = path.dirname(inner)) !== inner; inner = at) {
    const manifest = path.join(at, 'package.json');
    if (
      fs.existsSync(manifest) &&
      /"name":\s*"tensorstats"/.test(fs.readFileSync(manifest, 'utf8'))
    ) {
      return at;
    }
  }
  const require = nodeModule('node:module')!.createRequire(file);
  return path.dirname(require.resolve('tensorstats/package.json'));
}

function openWidest(builds: readonly InstructionSet[], wanted: string | undefined): Opened {
  const process = nodeProcess()!;
  const path = nodeModule('node:path')!;
  const target = `${process.platform}-${process.arch}`;
  const folder = path.join(packageFolder(), 'dist', 'native', target);
  if (!nodeModule('node:fs')!.existsSync(folder)) {
    return { reason: `the native engine was not built for ${target}; that takes a C++ compiler` };
  }
  function open(name: string): AddonExports {
    const module = { exports: {} };
    process.dlopen(module, path.join(folder, `${name}.node`));
    return module.exports as AddonExports;
  }

  const plainest = open(builds[0]);
  const usable = builds.slice(0, builds.indexOf(plainest.widestBuild) + 1);
  // A build for tests is named for what it needs of the processor, and then for what it adds.
  const asked = usable.find((name) => new RegExp(`^${name}(-\\w+)?$`).test(wanted ?? ''));
  const instructionSet = asked ?? plainest.widestBuild;
  const name = asked ? wanted! : instructionSet;
  const ignored = wanted ? `; TENSORSTATS_NATIVE is not one of 0, 1, ${usable.join(', ')}` : '';
  return {
    build: { exports: name === builds[0] ? plainest : open(name), instructionSet },
    reason: asked
      ? `TENSORSTATS_NATIVE asks for the ${name} build`
      : `${name} is the widest build that this processor runs${ignored}`,
  };
}

export function openBuild(): Opened {
  const process = nodeProcess();
  if (!process?.getBuiltinModule) {
    return { reason: 'the native engine needs Node 20.16 or later' };
  }
  const builds = BUILDS[process.arch];
  if (!builds) {
    return { reason: `the native engine has no build for ${process.arch}` };
  }
  const wanted = process.env.TENSORSTATS_NATIVE;
  if (wanted === '0') {
    return { reason: 'TENSORSTATS_NATIVE=0 has turned the native engine off' };
  }
  try {
    return openWidest(builds, wanted === '1' ? undefined : wanted);
  } catch (error) {
    return { reason: `the native engine did not load (${String(error).split('\n')[0]})` };
  }
}
