// Builds dist/esm and dist/cjs, each with its own declarations, and the bundle for a script tag.
// It checks no types: `npm run typecheck` does, and an install from git need not wait for that.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { build } from 'esbuild';
import ts from 'typescript';

const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);

/** Spells out the source's import aliases, which not every tool that reads the package could follow. */
function withoutAliases(path, text) {
  const tree = relative('.', path).split(sep).slice(0, 2).join(sep);
  return text.replace(/(?<=['"])(#\w+)\/(?=[\w/-]+\.js['"])/g, (_, alias) => {
    const [target] = config.compilerOptions.paths[`${alias}/*`];
    const folder = relative(dirname(path), join(tree, dirname(target))) || '.';
    return `${folder.startsWith('.') ? '' : './'}${folder.replaceAll(sep, '/')}/`;
  });
}

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, withoutAliases(path, text));
}

/** Emits the source with the given changes to tsconfig.json. */
function emit(changes, writeFile) {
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
  const esm = { outdir: 'dist/esm', outbase: '.', format: 'esm', target: 'es2022' };
  const { outputFiles } = await build({ entryPoints, ...esm, write: false });
  outputFiles.forEach(({ path, text }) => write(path, text));
  // esbuild's CommonJS would reach every import through two getters, also in inner loops.
  const withoutTypes = { declaration: false, noLib: true, noResolve: true, types: [] };
  const commonJs = { module: ts.ModuleKind.CommonJS, outDir: 'dist/cjs', removeComments: true };
  emit({ ...withoutTypes, ...commonJs }, (path, text) =>
    write(path, text.replaceAll('import.meta.url', '__filename')),
  );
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

mkdirSync('dist', { recursive: true });
for (const name of readdirSync('dist').filter((entry) => entry !== 'native')) {
  rmSync(join('dist', name), { recursive: true });
}
await compile();
await bundleForScriptTag();
