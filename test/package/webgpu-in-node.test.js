// Follows docs/guide/installing.md to run on Dawn, with the software Vulkan driver that Chromium ships.
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { blocksIn } from '../manual/blocks.js';
import { findChromium } from '../support/browser.js';
import { evaluate } from '../support/commands.js';
import { ROOT } from '../support/root.js';
import { expectMainJob } from './expected.js';

const DRIVER = 'vk_swiftshader_icd.json';

function driverEnvironment() {
  const chromium = findChromium();
  const folders = [...(chromium ? [dirname(realpathSync(chromium))] : []), '/usr/lib/chromium'];
  const folder = folders.find((candidate) => existsSync(join(candidate, DRIVER)));
  if (!folder || process.env.VK_ICD_FILENAMES) {
    return {};
  }
  const libraries = [process.env.LD_LIBRARY_PATH, folder].filter(Boolean).join(delimiter);
  return { VK_ICD_FILENAMES: join(folder, DRIVER), LD_LIBRARY_PATH: libraries };
}

const env = driverEnvironment();

function whyUnavailable() {
  const input = `
    try {
      const { create } = await import('webgpu');
      console.log((await create([]).requestAdapter()) ? 'ready' : 'it found no adapter');
    } catch (error) {
      console.log(error.message.split('\\n')[0]);
    }`;
  const options = { input, cwd: ROOT, env: { ...process.env, ...env }, timeout: 60_000 };
  const answer = String(
    spawnSync(process.execPath, ['--input-type=module'], options).stdout,
  ).trim();
  return answer === 'ready' ? undefined : answer || 'it crashed';
}

const JOB = `
  const library = await import('tensorstats');
  const { mainJob } = await import('./test/package/consumer/job.mjs');
  const job = await mainJob(library, tf);
  const onDevice = library.stats.zscore(tf.tensor([1, 2, 4]));
  const isOnDevice = tf.backend().tensorMap.get(onDevice.dataId).resource instanceof GPUBuffer;
  let refusal;
  try {
    library.stats.mean(onDevice, { nanPolicy: 'raise' });
  } catch (error) {
    refusal = error.name;
  }
  console.log(JSON.stringify({ job, isOnDevice, refusal, backend: tf.getBackend() }));`;

const reason = whyUnavailable();
if (reason && !process.env.CI) {
  test.todo(`NOT RUN: WebGPU in Node through the webgpu package, because ${reason}`);
} else {
  test('the documented set-up runs the main job on WebGPU in Node, and then exits', async () => {
    expect(reason).toBeUndefined();
    const { code } = blocksIn('docs/guide/installing.md').find((block) =>
      block.code.includes("'webgpu'"),
    );
    const script = code.replace(/^\/\/ Your work.*/m, JOB);
    const output = await evaluate(script, { cwd: ROOT, env });
    const { job, ...rest } = JSON.parse(output.trim().split('\n').at(-1));
    expectMainJob(job);
    expect(rest).toEqual({ backend: 'webgpu', isOnDevice: true, refusal: 'BackendError' });
  });
}
