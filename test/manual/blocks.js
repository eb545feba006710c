// Finds the code blocks of the README, the manual and the doc comments.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/root.js';

const FENCE = /^[ *]*```(ts|js|typescript|javascript)\b(.*)\n([^]*?)^[ *]*```/gm;

/** In a doc comment, only what follows `@example` is one. */
const isExample = (path, before) =>
  !path.endsWith('.ts') || /@example/.test(before.split('/**').at(-1));

/** The blocks of a file. One whose fence says `no-run` after the language cannot run in Node. */
export function blocksIn(path) {
  const text = readFileSync(join(ROOT, path), 'utf8');
  const fences = [...text.matchAll(FENCE)].filter(({ index }) =>
    isExample(path, text.slice(0, index)),
  );
  return fences.map(({ 1: language, 2: marker, 3: body, index }) => ({
    place: `${path}:${text.slice(0, index).split('\n').length}`,
    code: path.endsWith('.ts') ? body.replace(/^ *\* ?/gm, '') : body,
    isTyped: language.startsWith('t'),
    runs: marker.trim() !== 'no-run',
  }));
}

function filesIn(folder, ending, options) {
  const names = readdirSync(join(ROOT, folder), options);
  return names.filter((name) => name.endsWith(ending)).map((name) => `${folder}/${name}`);
}

export function allBlocks() {
  const paths = [
    'README.md',
    ...filesIn('docs', '.md'),
    ...filesIn('src', '.ts', { recursive: true }),
  ];
  return paths.filter((path) => existsSync(join(ROOT, path))).flatMap(blocksIn);
}
