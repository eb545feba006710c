import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { blocksIn } from '../manual/blocks.js';
import { node } from '../support/commands.js';
import { ROOT } from '../support/root.js';
import { DEFAULT_ENGINE, ENGINE, resultIn, toolIn, unpackedProject } from './project.js';

const project = unpackedProject();

test.each(['node', 'jsdom'])('it works under jest --env=%s with no configuration', async (name) => {
  const args = [join(ROOT, 'node_modules/jest/bin/jest.js'), `--env=${name}`, '--json'];
  const env = { ...DEFAULT_ENGINE, EXPECTED_ENGINE: ENGINE };
  const output = await node([...args, '--cacheDirectory=cache'], { cwd: project, env });
  expect(JSON.parse(output)).toMatchObject({ success: true, numPassedTests: 6 });
});

test("strict TypeScript compiles the README's example, and keeps ranks", async () => {
  const [{ code }] = blocksIn('README.md');
  expect(code).toContain('pvalue.data');
  writeFileSync(join(project, 'readme.ts'), code);
  const flags = '--strict --target es2022 --module nodenext --skipLibCheck --noEmit'.split(' ');
  expect(await toolIn(project, 'typescript/bin/tsc', ...flags, 'readme.ts', 'ranks.ts')).toBe('');
});

test('scalers are fitted on the batches of tf.data.csv', async () => {
  const secondRows = (value) => [3, 2].map((width) => Array(width).fill(expect.closeTo(value, 5)));
  expect(await resultIn(project, 'csv.mjs')).toEqual({
    StandardScaler: secondRows(-Math.SQRT1_2),
    MinMaxScaler: secondRows(0.25),
    RobustScaler: secondRows(-0.5),
  });
});
