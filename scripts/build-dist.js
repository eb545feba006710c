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

/** Emits the source with the given changes to tsconfig.json. */
function emit(changes, writeFile) {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const program = ts.createProgram(fileNames, { ...options, noCheck: true, ...changes });
  const faults = [
    ...program.getSyntacticDiagnostics(),
    ...program.emit(undefined, writeFile).diagnostics,
  ];
  if (faults.length > 0) {
    throw new Error(ts.formatDiagnostics(faults, ts.createCompilerHost(options)));
  }
  return fileNames;
}

async function compile() {
  const entryPoints = emit({ emitDeclarationOnly: true }, (path, text) => {
    write(path, text);
    write(join('dist/cjs', relative('dist/esm', path)), text);
  });
  await build({ entryPoints, outdir: 'dist/esm', outbase: '.', format: 'esm', target: 'es2022' });
  // esbuild's CommonJS would reach every import through two getters, also in inner loops.
  const withoutTypes = { declaration: false, noLib: true, noResolve: true, types: [] };
  const commonJs = { module: ts.ModuleKind.CommonJS, outDir: 'dist/cjs', removeComments: true };
  emit({ ...withoutTypes, ...commonJs }, write);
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
await compile();
await bundleForScriptTag();
