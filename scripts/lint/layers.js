// An ESLint rule that keeps imports pointing down the layers, and free of circles.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const { paths } = JSON.parse(readFileSync(join(ROOT, 'tsconfig.json'), 'utf8')).compilerOptions;

const within = (parent, names) => names.split(' ').map((name) => `${parent}/${name}`);

/** From the top down. A folder belongs to the longest entry that it begins with. */
const LAYERS = [
  ['src'],
  within('src', 'cli distributed'),
  within('src', 'table io plot'),
  within('src', 'hierarchy vq preprocessing decomposition regression odr'),
  within('src', 'stats distance spatial signal ndimage'),
  within('src', 'optimize integrate interpolate sparse fft'),
  within('src', 'special linalg constants formula'),
  ['src/core'],
  ['kernels/ops'],
  within('kernels/engines', 'native wasm webgl webgpu'),
  within('kernels/engines', 'cpu shaders'),
  ['kernels/contracts'],
  ['kernels/formula'],
  ['kernels'],
];

/** Parts of one layer that may not import each other. */
const APART = [
  within('src', 'stats distance'),
  within('kernels/engines', 'native wasm webgl webgpu'),
  within('kernels/engines', 'cpu shaders'),
];

function partOf(file) {
  const [part] = LAYERS.flat()
    .filter((folder) => file.startsWith(`${folder}/`))
    .sort((a, b) => b.length - a.length);
  return { part, depth: LAYERS.findIndex((layer) => layer.includes(part)) };
}

const fromRoot = (path) => relative(ROOT, path).replaceAll(sep, '/');

/** The source file that an import names; nothing for a package. */
function resolve(file, specifier) {
  const source = specifier.replace(/\.js$/, '.ts');
  if (source.startsWith('.')) {
    return fromRoot(join(ROOT, dirname(file), source));
  }
  const [alias, ...rest] = source.split('/');
  const [target] = paths[alias] ?? paths[`${alias}/*`] ?? [];
  return target && fromRoot(join(ROOT, target.replace('*', rest.join('/'))));
}

const imports = new Map();

function importsOf(file) {
  if (!imports.has(file)) {
    const path = join(ROOT, file);
    const { importedFiles } = ts.preProcessFile(existsSync(path) ? readFileSync(path, 'utf8') : '');
    imports.set(file, importedFiles.map(({ fileName }) => resolve(file, fileName)).filter(Boolean));
  }
  return imports.get(file);
}

/** A chain of imports that leads from one file to another, if there is one. */
function findChain(from, to, seen) {
  if (from === to) {
    return [to];
  }
  seen.add(from);
  for (const next of importsOf(from)) {
    const chain = !seen.has(next) && findChain(next, to, seen);
    if (chain) {
      return [from, ...chain];
    }
  }
  return undefined;
}

function faultOf(file, specifier, seen) {
  const target = resolve(file, specifier);
  if (!target) {
    return undefined;
  }
  const [own, other] = [partOf(file), partOf(target)];
  const areApart = APART.some((parts) => parts.includes(own.part) && parts.includes(other.part));
  if (other.depth < own.depth || (areApart && own.part !== other.part)) {
    return `${own.part} may not import from ${other.part}`;
  }
  const alias = ['kernels', 'src/core'].find((at) => target.startsWith(at) && !file.startsWith(at));
  if (alias && specifier.startsWith('.')) {
    return `import from ${alias} by its alias`;
  }
  const chain = findChain(target, file, seen);
  return chain && `this import closes a circle: ${chain.join(' → ')}`;
}

export const layers = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const file = fromRoot(context.filename);
    const seen = new Set();
    function check({ source }) {
      const message = typeof source?.value === 'string' && faultOf(file, source.value, seen);
      if (message) {
        context.report({ node: source, message });
      }
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
