// Builds what Node loads. dist/cjs/library.js holds the one instance of the library, whose chunks load
// as their names are first read. The entry points for `require` and for `import` only pass it on.
import { readFileSync } from 'node:fs';
import { dirname, posix } from 'node:path';
import { buildChunks, partsOf, ROOT_INDEX } from './chunks.js';
import { MANIFEST, write } from './files.js';

const LIBRARY = 'dist/cjs/library.js';

const quote = JSON.stringify;
const indexOf = (namespace) => `src/${namespace}/index.ts`;
const libraryFrom = (path) => quote(posix.relative(dirname(path), LIBRARY));

/** For each name of an index, the smallest chunk that exports it. */
function chunkOfNames(index, entries) {
  const parts = partsOf(index).map((part) => entries.get(part));
  const chunkOf = (name) => parts.find(({ names }) => names.includes(name)).file;
  return Object.fromEntries(entries.get(index).names.map((name) => [name, chunkOf(name)]));
}

// Every path is spelled out, for the tools that trace which files a program needs.
function librarySource(namespaces, { files, peers, entries }) {
  const sources = [
    ...peers.map((peer) => `${quote(peer)}: () => require(${quote(peer)})`),
    ...files.map((file) => {
      return `${quote(file)}: (load) => require(${quote(`./${posix.join('chunks', file)}`)})(load)`;
    }),
  ];
  const members = namespaces.map((name) => {
    const chunkOf = quote(chunkOfNames(indexOf(name), entries));
    return `exports.${name} = createNamespace(loadChunk, ${chunkOf});`;
  });
  return `'use strict';
const { createLoader, createNamespace } = require('./loader.js');
const loadChunk = createLoader({
  ${sources.join(',\n  ')}
});
Object.defineProperty(exports, '__esModule', { value: true });
${members.join('\n')}
Object.assign(exports, loadChunk(${quote(entries.get(ROOT_INDEX).file)}));
`;
}

/** Writes the two files that package.json names for a subpath. `member` picks from the library. */
function writeEntryPoints(subpath, member, names) {
  const { import: esm, require: commonJs } = MANIFEST.exports[subpath];
  write(
    commonJs.default,
    `'use strict';
module.exports = require(${libraryFrom(commonJs.default)})${member};
// Node finds the names here if an ES module imports this file.
0 && (${names.map((name) => `exports.${name} = `).join('')}0);
`,
  );
  write(
    esm.node,
    `import library from ${libraryFrom(esm.node)};
const { ${names.map((name) => `${name}: $${name}`).join(', ')} } = library${member};
export { ${names.map((name) => `$${name} as ${name}`).join(', ')} };
`,
  );
}

export async function buildForNode() {
  const namespaces = Object.keys(MANIFEST.typesVersions['*']);
  const chunks = await buildChunks([ROOT_INDEX, ...namespaces.map(indexOf).flatMap(partsOf)]);
  const namesOf = (index) => chunks.entries.get(index).names;

  write('dist/cjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n');
  write('dist/cjs/loader.js', readFileSync(new URL('loader.cjs', import.meta.url)));
  write(LIBRARY, librarySource(namespaces, chunks));
  writeEntryPoints('.', '', [...namespaces, ...namesOf(ROOT_INDEX)]);
  for (const name of namespaces) {
    writeEntryPoints(`./${name}`, `.${name}`, namesOf(indexOf(name)));
  }
}
