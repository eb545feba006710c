// Builds dist/esm and dist/cjs, each with its own declarations, and the bundle for a script tag.
// It checks no types: `npm run typecheck` does, and an install from git need not wait for that.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { build } from 'esbuild';
import ts from 'typescript';

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function compile() {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const program = ts.createProgram(fileNames, { ...options, noCheck: true });
  const toCommonJs = { ...options, module: ts.ModuleKind.CommonJS, removeComments: true };
  const { diagnostics } = program.emit(undefined, (path, text) => {
    const commonJs = path.endsWith('.js') ? ts.transpile(text, toCommonJs) : text;
    write(path, text);
    write(join('dist/cjs', relative(options.outDir, path)), commonJs);
  });
  const faults = [...program.getSyntacticDiagnostics(), ...diagnostics];
  if (faults.length > 0) {
    throw new Error(ts.formatDiagnostics(faults, ts.createCompilerHost(options)));
  }
  write('dist/cjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n');
}

const GLOBAL_TF = `
  if (!globalThis.tf) {
    throw new Error('tensorstats: load TensorFlow.js first, so that the global tf exists');
  }
  module.exports = globalThis.tf;`;

const useGlobalTf = {
  name: 'global-tf',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^@tensorflow\/tfjs-core$/ }, () => ({ path: 'tf', namespace: 'global' }));
    onLoad({ filter: /^tf$/, namespace: 'global' }, () => ({ contents: GLOBAL_TF }));
  },
};

function bundleForScriptTag() {
  const { name, version, license, unpkg } = JSON.parse(readFileSync('package.json', 'utf8'));
  return build({
    entryPoints: ['dist/esm/src/index.js'],
    outfile: unpkg,
    globalName: name,
    banner: { js: `/*! ${name} ${version}, ${license} licence */` },
    bundle: true,
    minify: true,
    target: 'es2022',
    legalComments: 'linked',
    plugins: [useGlobalTf],
  });
}

rmSync('dist', { recursive: true, force: true });
compile();
await bundleForScriptTag();
