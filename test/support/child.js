import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { NODE_UNDER_TEST } from './node.js';
import { ROOT } from './root.js';

const SERVE = `
  process.on('message', (index) =>
    globalThis.runTest(index).then(
      () => process.send({}),
      (error) => process.send({ failure: String(error?.stack ?? error) }),
    ),
  );`;

/**
 * Starts a process for a CommonJS script that defines the global `runTest(index)`. Numerical code
 * runs twice as fast there as in Jest's sandbox.
 */
export function openProcess(script, env = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'tensorstats-'));
  const path = join(folder, 'suite.cjs');
  writeFileSync(path, script + SERVE);
  const [execPath, ...prefix] = NODE_UNDER_TEST;
  const child = fork(path, {
    execPath,
    env: { ...process.env, ...env, NODE_PATH: join(ROOT, 'node_modules') },
    execArgv: [...prefix, '--enable-source-maps'],
  });
  const ended = once(child, 'exit').then(([code, signal]) => [
    { failure: `the process ended with ${signal ?? code}` },
  ]);
  return {
    async runTest(index) {
      child.send(index, () => {});
      const [{ failure }] = await Promise.race([once(child, 'message'), ended]);
      if (failure) {
        throw new Error(failure);
      }
    },
    close() {
      child.kill();
      rmSync(folder, { recursive: true });
    },
  };
}
