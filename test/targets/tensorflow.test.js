import { spawnSync } from 'node:child_process';
import { ROOT } from '../support/root.js';
import { describeInNode } from '../support/targets.js';

// In a process of its own, because libtensorflow could not be unloaded from Jest's worker.
function loadError() {
  const input = `
    try {
      require('@tensorflow/tfjs-node');
    } catch (error) {
      console.log(error.code === 'MODULE_NOT_FOUND' ? 'it is not installed' : error.message);
      process.exitCode = 1;
    }`;
  const { status, stdout } = spawnSync(process.execPath, { input, cwd: ROOT, timeout: 120_000 });
  return status === 0 ? undefined : String(stdout).split('\n')[0] || 'it crashed';
}

const reason = loadError();
if (reason) {
  test.todo(`NOT RUN: the suite on the optional tfjs-node, because ${reason}`);
} else {
  describeInNode('tensorflow', ['tfjs-node']);
}
