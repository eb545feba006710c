import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { node } from '../support/commands.js';
import { ROOT } from '../support/root.js';

const WITH_OWN_TEST = ['cluster-table.js', 'quantise-colours.js', 'train-with-scaler.js'];

const scripts = readdirSync(join(ROOT, 'examples')).filter((name) => /\.[cm]?js$/.test(name));
for (const name of scripts.filter((script) => !WITH_OWN_TEST.includes(script))) {
  test(`examples/${name} runs, and prints something`, async () => {
    expect(await node([`examples/${name}`], { cwd: ROOT })).not.toBe('');
  });
}

test('examples/quantise-colours.js writes a faithful image of 256 colours at most', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tensorstats-'));
  const path = join(folder, 'quantised.png');
  try {
    const output = await node(['examples/quantise-colours.js', '--out', path], { cwd: ROOT });
    const { data } = PNG.sync.read(readFileSync(path));
    const colours = new Set(new Uint32Array(new Uint8Array(data).buffer));
    expect(colours.size).toBeGreaterThan(200);
    expect(colours.size).toBeLessThanOrEqual(256);
    expect(Number(output.match(/moved by (\S+)/)[1])).toBeLessThan(10);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
