// Usage: npm run bench:browser -- [PATTERN], to run only the rows whose backend, part or job matches,
// or npm run bench:browser -- --serve, to open the page in a browser of your choice.
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { findChromium, launchChromium } from '../../test/support/browser.js';
import { SOFTWARE_GPU } from '../../test/support/drivers.js';
import { serve } from './serve.js';

/** Headless Chromium leaves the GPU alone unless it is told otherwise. */
const HARDWARE_GPU = [
  '--enable-gpu',
  '--enable-unsafe-webgpu',
  ...(process.platform === 'linux' ? ['--use-angle=vulkan', '--enable-features=Vulkan'] : []),
];

async function inChromium(url, flags, work) {
  const browser = await launchChromium(flags);
  try {
    const page = await browser.newPage();
    await page.goto(url);
    return await work(page, browser.version());
  } finally {
    await browser.close();
  }
}

async function hasHardware(page, backend) {
  const device = await page.evaluate((name) => window.startBackend(name), backend);
  return device?.software === false;
}

async function printReport(page, backend, pattern) {
  const { text, faults } = await page.evaluate(
    (args) => window.benchmark(...args),
    [backend, pattern],
  );
  console.log(text);
  if (faults.length > 0) {
    process.exitCode = 1;
  }
}

/** Runs each backend on hardware if Chromium finds any for it, and otherwise in software. */
async function runHeadless(url, pattern) {
  const remaining = [];
  await inChromium(url, HARDWARE_GPU, async (page, version) => {
    console.log(`${cpus()[0].model}, ${cpus().length} cores, Chromium ${version}\n`);
    for (const backend of ['webgl', 'webgpu']) {
      if (await hasHardware(page, backend)) {
        await printReport(page, backend, pattern);
      } else {
        remaining.push(backend);
      }
    }
  });
  for (const backend of remaining) {
    await inChromium(url, SOFTWARE_GPU, (page) => printReport(page, backend, pattern));
  }
}

const { values, positionals } = parseArgs({
  options: { serve: { type: 'boolean' } },
  allowPositionals: true,
});
if (!values.serve && !findChromium()) {
  console.error('Chromium was not found: install it, set CHROME_BIN, or pass --serve.');
  process.exit(1);
}
const { server, url } = await serve(fileURLToPath(new URL('.', import.meta.url)));
if (values.serve) {
  console.log(`Open ${url}`);
} else {
  await runHeadless(url, positionals.join(' ')).finally(() => server.close());
}
