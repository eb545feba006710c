// Builds dist/esm, a module for each source file, from which bundlers take what a program uses; and
// the declarations. It checks no types: `npm run typecheck` does, and an install need not wait for that.
import { dirname, join, relative, sep } from 'node:path';
import { build } from 'esbuild';
import ts from 'typescript';
import { write } from './files.js';
import { guardAgainstInlining } from './inlining.js';

const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());

/** Spells out the source's import aliases, which not every tool that reads the package could follow. */
function withoutAliases(path, text) {
  const tree = relative('.', path).split(sep).slice(0, 2).join(sep);
  return text.replace(/(?<=['"])(#\w+)\/(?=[\w/-]+\.js['"])/g, (_, alias) => {
    const [target] = config.compilerOptions.paths[`${alias}/*`];
    const folder = relative(dirname(path), join(tree, dirname(target))) || '.';
    return `${folder.startsWith('.') ? '' : './'}${folder.replaceAll(sep, '/')}/`;
  });
}

export async function buildModules() {
  const { outputFiles } = await build({
    entryPoints: fileNames,
    outdir: 'dist/esm',
    outbase: '.',
    format: 'esm',
    target: 'es2022',
    write: false,
  });
  for (const { path, text } of outputFiles) {
    write(path, guardAgainstInlining(withoutAliases(path, text)));
  }
}

/** TypeScript takes a declaration's module format from its place, so dist/cjs gets a copy. */
export function buildDeclarations() {
  const changes = { noCheck: true, emitDeclarationOnly: true };
  const program = ts.createProgram(fileNames, { ...options, ...changes });
  const { diagnostics } = program.emit(undefined, (path, text) => {
    const declaration = withoutAliases(path, text);
    write(path, declaration);
    write(join('dist/cjs', relative('dist/esm', path)), declaration);
  });
  const faults = [...program.getSyntacticDiagnostics(), ...diagnostics];
  if (faults.length > 0) {
    throw new Error(ts.formatDiagnostics(faults, ts.createCompilerHost(options)));
  }
}
