// Runs `npm start` as a user does, so it needs the build.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const SCRIPT = join(__dirname, '../../examples/cluster-table.js');
let folder;

beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'cluster-table-'));
});
afterAll(() => rmSync(folder, { recursive: true }));

const run = (...args) => spawnSync(process.execPath, [SCRIPT, ...args], { encoding: 'utf8' });

function runOn(content, ...options) {
  const file = join(folder, 'table.csv');
  writeFileSync(file, content);
  return run(file, ...options);
}

/** The numbers of the printed row with this label, in rising order. */
function numbersOf(output, label) {
  const row = output.split('\n').find((line) => line.startsWith(label));
  const cells = row.slice(label.length).trim().split(/ +/);
  return cells.map(Number).sort((a, b) => a - b);
}

test('without a file it clusters the penguins as SciPy does', () => {
  const { status, stdout } = run();
  expect(status).toBe(0);
  expect(stdout).toContain('Left out 2 of 344 rows');
  expect(numbersOf(stdout, 'size')).toEqual([57, 123, 162]);
});

test('it reads a file with a title, semicolons and decimal commas', () => {
  const file = 'Trial\nname;x;y\na;1,5;10\nb;2,5;12\nc;20,5;50\nd;21,5;52\ne;22,5;54\n';
  const { status, stdout } = runOn(file, '--clusters', '2', '--float64');
  expect(status).toBe(0);
  expect(stdout).toContain('Note: Line 1 is not part of the table');
  expect(numbersOf(stdout, 'size')).toEqual([2, 3]);
  expect(numbersOf(stdout, 'x')).toEqual([2, 21.5]);
});

test('a file that it would have to guess at ends it with the cause and the remedy', () => {
  const { status, stdout, stderr } = runOn('x;y\n1.234;2\n3;4\n');
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(/^Line 2 has 1\.234, .*\nAdd --decimal .*\n$/);
});
