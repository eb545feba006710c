// Runs the scenarios of this folder in processes of their own, where a crash is only a failed test.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { diagnose } from 'tensorstats';
import { NODE_UNDER_TEST } from '../support/node.js';
import { ROOT } from '../support/root.js';
import { bundle } from '../support/targets.js';

/** Defines tests that need the native engine. Without it they are reported as not run, and in CI they fail. */
export function withNative(what, define) {
  // A build under test may load only in the processes that it is meant for.
  const { engine, reason } = process.env.BUILD_UNDER_TEST ? { engine: 'native' } : diagnose();
  if (engine === 'native') {
    define();
  } else if (process.env.CI) {
    test(what, () => {
      throw new Error(reason);
    });
  } else {
    test.todo(`NOT RUN: ${what}, because ${reason}`);
  }
}

/** Returns `run(name, options)`, which calls an export of `file` and gives what it returned. */
export function scenariosOf(file) {
  const source = `
    import * as tf from '@tensorflow/tfjs';
    import { isMainThread, workerData } from 'node:worker_threads';
    import * as scenarios from './native/${file}';
    tf.env().set('PROD', true);
    const [name, argument] = isMainThread ? process.argv.slice(2) : workerData;
    Promise.resolve(scenarios[name](argument)).then((result) => {
      if (isMainThread) console.log(JSON.stringify(result ?? null));
    });`;
  let path;
  beforeAll(() => {
    path = join(mkdtempSync(join(tmpdir(), 'tensorstats-')), 'scenarios.cjs');
    writeFileSync(
      path,
      bundle(source, { platform: 'node', format: 'cjs', external: ['@tensorflow/*'] }),
    );
  });
  afterAll(() => rmSync(join(path, '..'), { recursive: true }));

  return async (name, { argument = '', node = NODE_UNDER_TEST, env, status = 0 } = {}) => {
    const [command, ...args] = node;
    const child = spawn(command, [...args, path, name, argument], {
      env: { ...process.env, NODE_PATH: join(ROOT, 'node_modules'), ...env },
    });
    const [output, errors, [code, signal]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    if (code !== status) {
      throw new Error(`${name} ended with ${signal ?? code}\n${errors}`);
    }
    return output && JSON.parse(output);
  };
}
