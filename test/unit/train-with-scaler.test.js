import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { bundle } from '../support/targets.js';

test('the example learns from the scaled stream, and predicts the same after loading', () => {
  const input = bundle("import '../examples/train-with-scaler.js';", {
    platform: 'node',
    packages: 'external',
    ignoreAnnotations: true,
  });
  const options = { input, cwd: join(__dirname, '../..'), encoding: 'utf8' };
  const output = execFileSync(process.execPath, ['--input-type=module'], options);
  const [trained, loaded] = ['training', 'loading'].map((step) =>
    Number(output.match(`after ${step}: +(\\S+)`)[1]),
  );
  expect(trained).toBeLessThan(0.01);
  expect(loaded).toBe(trained);
});
