import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../support/root.js';
import { allPages } from './blocks.js';

const proseOf = (path) => readFileSync(path, 'utf8').replace(/^```[^]*?^```/gm, '');

function anchorsOf(path) {
  return [...proseOf(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

/** The links from a page to the project's own files. */
function linksOf(page) {
  const path = join(ROOT, page);
  const links = proseOf(path).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g);
  return [...links].map(([, file, anchor]) => ({
    target: file ? join(dirname(path), file) : path,
    anchor,
  }));
}

const leadsSomewhere = ({ target, anchor }) =>
  existsSync(target) && (anchor === undefined || anchorsOf(target).includes(anchor));

test.each(allPages())('every link of %s leads to a file and a heading', (page) => {
  expect(linksOf(page).filter((link) => !leadsSomewhere(link))).toEqual([]);
});

test('the README links to every page', () => {
  const linked = linksOf('README.md').map(({ target }) => target);
  const pages = allPages().filter((page) => page !== 'README.md');
  expect(pages.filter((page) => !linked.includes(join(ROOT, page)))).toEqual([]);
});
