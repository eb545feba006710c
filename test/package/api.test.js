import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { printReport, REPORT_PATH } from '../../scripts/api/report.js';
import { publicNodes, readSurface } from '../../scripts/api/surface.js';
import { ROOT } from '../support/root.js';

let surface;
beforeAll(() => {
  surface = readSurface(ROOT);
});

test('the API report is up to date; after a deliberate change, run `npm run api`', () => {
  expect(printReport(surface)).toBe(readFileSync(join(ROOT, REPORT_PATH), 'utf8'));
});

test('no `any` is in the public surface', () => {
  const isAny = ({ kind }) => kind === ts.SyntaxKind.AnyKeyword;
  const hasAny = ({ symbol }) => symbol.declarations.some((node) => publicNodes(node).some(isAny));
  const entries = [...surface.exported, ...surface.referenced];
  expect(entries.filter(hasAny).map(({ name }) => name)).toEqual([]);
});

test('every public function and class has a doc comment with an example', () => {
  const { checker, exported } = surface;
  function needsExample({ name, symbol, isTypeOnly }) {
    const type = checker.getTypeOfSymbol(symbol);
    const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    return signatures.length > 0 && !isTypeOnly && !name.endsWith('Error');
  }
  function isDocumented({ symbol }) {
    const examples = symbol.getJsDocTags(checker).filter(({ name }) => name === 'example');
    return (
      symbol.getDocumentationComment(checker).length > 0 &&
      examples.some(({ text }) => ts.displayPartsToString(text).includes('```ts'))
    );
  }
  const functions = exported.filter(needsExample);
  expect(functions.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['NDArray', 'stats.gmean', 'stats.norm']),
  );
  expect(functions.filter((entry) => !isDocumented(entry)).map(({ name }) => name)).toEqual([]);
});

test('each namespace is also a subpath', () => {
  const { exports, typesVersions } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const members = surface.exported.filter(({ name }) => name.includes('.'));
  const namespaces = [...new Set(members.map(({ name }) => name.split('.')[0]))];
  const subpaths = ['.', './package.json', ...namespaces.map((name) => `./${name}`)];
  expect(Object.keys(exports).sort()).toEqual(subpaths.sort());
  expect(Object.keys(typesVersions['*']).sort()).toEqual(namespaces);
});
