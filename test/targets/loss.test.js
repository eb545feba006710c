import { openPage } from '../support/browser.js';
import { bundle, withChromium } from '../support/targets.js';

const CASES = [
  ['unannounced', 'is an error before the browser announces it'],
  ['announced', 'is an error afterwards'],
  ['unused', 'is an error if it came before the first call'],
  ['reading', 'ends a read that is under way'],
  ['replaced', 'does not affect a new backend'],
];
const WEBGL_CASES = [
  ['compiling', 'is an error while a shader compiles'],
  ['restored', 'is still an error once the context is restored'],
];

withChromium('the loss of a GPU', () => {
  let browser;
  beforeAll(async () => {
    browser = await openPage(
      bundle(`import { runCase } from './browser/loss.js'; window.runCase = runCase;`),
    );
  });
  afterAll(() => browser?.close());

  for (const [target, cases] of [
    ['webgl', [...CASES, ...WEBGL_CASES]],
    ['webgpu', CASES],
  ]) {
    for (const [name, claim] of cases) {
      const run = () => browser.page.evaluate((args) => window.runCase(...args), [target, name]);
      test(`the loss of ${target} ${claim}`, run, 60_000);
    }
  }
});
