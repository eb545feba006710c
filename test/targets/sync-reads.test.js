import { openPage } from '../support/browser.js';
import { SOFTWARE_GPU } from '../support/drivers.js';
import { bundle, withChromium } from '../support/targets.js';

/** tfjs reads through a canvas, which works in software only if the page is drawn with Vulkan too. */
const FLAGS = [...SOFTWARE_GPU, '--enable-features=Vulkan', '--use-vulkan=swiftshader'];

withChromium('synchronous reads from WebGPU', () => {
  let browser;
  beforeAll(async () => {
    const script = `import { runCase } from './browser/sync-reads.js'; window.runCase = runCase;`;
    browser = await openPage(bundle(script), { flags: FLAGS });
  });
  afterAll(() => browser?.close());

  test.each([
    ['gives the values', 'working'],
    ['throws after a failed allocation', 'allocation'],
    ['throws after a failed compilation', 'compilation'],
    ['throws on a device that gives wrong answers', 'wrong'],
  ])('a synchronous read from WebGPU %s', (_, name) =>
    browser.page.evaluate((chosen) => window.runCase(chosen), name),
  );
});
