// Bundles the library and its dependencies into chunks, each with the modules that the same entry
// points need. Node takes far longer over hundreds of small files than over a few large ones.
import { readFileSync } from 'node:fs';
import { basename, dirname, posix } from 'node:path';
import { build } from 'esbuild';
import { toCommonJs } from './commonjs.js';
import { MANIFEST, write } from './files.js';
import { licencesOf } from './licences.js';

export const ROOT_INDEX = 'src/index.ts';

/** The root's chunk holds only the core. Its namespaces are added as the package loads. */
const withoutNamespaces = {
  name: 'without-namespaces',
  setup({ onLoad }) {
    onLoad({ filter: /[\\/]src[\\/]index\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/^export \* as .*/gm, ''),
      resolveDir: dirname(path),
      loader: 'ts',
    }));
  },
};

/** The folders that an index passes on whole, such as stats/summary, and last the index itself. */
export function partsOf(index) {
  const passedOn = readFileSync(index, 'utf8').matchAll(/^export \* from '(.*\/index)\.js'/gm);
  return [...[...passedOn].map(([, path]) => posix.join(dirname(index), `${path}.ts`)), index];
}

function refuseChangingExports(paths) {
  const path = paths.find((source) => /^export (let|var) /m.test(readFileSync(source, 'utf8')));
  if (path) {
    throw new Error(`${path} exports a variable, and other chunks would not see it change`);
  }
}

/**
 * Writes dist/cjs/chunks. Returns the `files`, the `peers` that they import, and for each of the
 * `entryPoints` its `file` and the `names` that it exports.
 */
export async function buildChunks(entryPoints) {
  const { outputFiles, metafile } = await build({
    entryPoints: entryPoints.map((path) => ({ in: path, out: dirname(path).replaceAll('/', '-') })),
    outdir: 'dist/cjs/chunks',
    chunkNames: 'shared-[hash]',
    external: Object.keys(MANIFEST.peerDependencies),
    define: { 'import.meta.url': '__filename' },
    plugins: [withoutNamespaces],
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'es2022',
    legalComments: 'none',
    metafile: true,
    write: false,
  });
  const inputs = Object.keys(metafile.inputs);
  refuseChangingExports(inputs.filter((path) => path.endsWith('.ts')));
  outputFiles.forEach(({ path, text }) => write(path, toCommonJs(text)));
  write('dist/THIRD-PARTY-LICENSES.txt', licencesOf(inputs));

  const outputs = Object.entries(metafile.outputs).map(([path, output]) => ({
    ...output,
    file: `./${basename(path)}`,
  }));
  const peers = outputs.flatMap(({ imports }) => imports.filter(({ external }) => external));
  const entries = outputs
    .filter(({ entryPoint }) => entryPoint)
    .map(({ entryPoint, file, exports }) => [entryPoint, { file, names: exports }]);
  return {
    files: outputs.map(({ file }) => file),
    peers: [...new Set(peers.map(({ path }) => path))],
    entries: new Map(entries),
  };
}
