// Finds the code blocks of the README, the manual and the doc comments.
import { readdirSync, readFileSync } from 'node:fs';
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

function filesIn(folder, ending) {
  const names = readdirSync(join(ROOT, folder), { recursive: true });
  return names.filter((name) => name.endsWith(ending)).map((name) => `${folder}/${name}`);
}

/** The README and the manual, without the generated reference. */
export function allPages() {
  const pages = filesIn('docs', '.md').filter((path) => !path.startsWith('docs/reference'));
  return ['README.md', ...pages];
}

export function allBlocks() {
  return [...allPages(), ...filesIn('src', '.ts')].flatMap(blocksIn);
}
