// Compiles the files beside this one, and the manual's TypeScript examples, against the build.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import * as tensorstats from 'tensorstats';
import ts from 'typescript';
import { allBlocks } from '../manual/blocks.js';

const OPTIONS = {
  strict: true,
  module: ts.ModuleKind.Node16,
  target: ts.ScriptTarget.ES2022,
  types: [],
};

const SCOPE = [
  "declare const tf: typeof import('@tensorflow/tfjs');",
  ...Object.keys(tensorstats).map(
    (name) => `declare const ${name}: typeof import('tensorstats').${name};`,
  ),
].join('\n');

const pathOf = (name) => join(__dirname, name).replaceAll('\\', '/');
const files = readdirSync(__dirname).filter((name) => name.endsWith('.ts'));
const examples = allBlocks()
  .filter(({ isTyped, runs }) => isTyped && runs)
  .map((block, index) => ({ ...block, path: pathOf(`example-${index}.ts`) }));

let program;
beforeAll(() => {
  const inMemory = new Map([
    [pathOf('scope.d.ts'), SCOPE],
    ...examples.map(({ path, code }) => [path, `${code}\nexport {};`]),
  ]);
  const host = ts.createCompilerHost(OPTIONS);
  host.readFile = (path) => inMemory.get(path) ?? ts.sys.readFile(path);
  program = ts.createProgram([...files.map(pathOf), ...inMemory.keys()], OPTIONS, host);
});

function errorsIn(path, place) {
  const file = program.getSourceFile(path);
  const errors = [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ];
  return errors.map(({ start, messageText }) => {
    const line = file.text.split('\n')[file.getLineAndCharacterOfPosition(start).line];
    return `${place}: ${line.trim()}\n${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  });
}

test.each(files)('%s compiles under strict TypeScript', (name) => {
  expect(errorsIn(pathOf(name), name)).toEqual([]);
});

test("so do the manual's examples", () => {
  expect(errorsIn(pathOf('scope.d.ts'), 'the scope')).toEqual([]);
  expect(examples.flatMap(({ path, place }) => errorsIn(path, place))).toEqual([]);
});
