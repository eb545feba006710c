import { join } from 'node:path';
import { serve } from '../../benchmarks/browser/serve.js';
import { closeServer, launchChromium } from '../support/browser.js';
import { ROOT } from '../support/root.js';
import { withChromium } from '../support/targets.js';

withChromium('the benchmark page', () => {
  let browser, server, url;
  beforeAll(async () => {
    ({ server, url } = await serve(join(ROOT, 'benchmarks/browser')));
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    await closeServer(server);
  });

  /** Clicks Run, after `prepare` has run in the page. */
  async function run(pattern, prepare = () => {}) {
    const page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] });
    await page.goto(url);
    await page.evaluate(prepare);
    await page.getByLabel('Only rows that match').fill(pattern);
    await page.getByRole('button', { name: 'Run' }).click();
    await page.locator('[name=copy]:enabled').waitFor({ timeout: 170_000 });
    const [status, report] = await Promise.all(
      ['output', 'pre'].map((tag) => page.locator(tag).textContent()),
    );
    return { page, status, report };
  }

  test('one click checks accuracy, counts and times, and another copies the report', async () => {
    const { page, status, report } = await run('accuracy|work tstd|speed gmean');
    expect(report).not.toMatch(/FAILED|WRONG/);
    expect(status).toBe('Done: nothing failed.');
    const sections = report.split(/^## /m).slice(1);
    expect(sections.map((text) => text.split('\n')[0])).toEqual(['webgl', 'webgpu']);
    for (const section of sections) {
      expect(section).toMatch('software rendering');
      expect(section.match(/\| right/g).length).toBeGreaterThan(15);
      expect(section).toMatch(/\| tstd 1000×1000 +\| [1-9]/);
      expect(section).toMatch(/tfjs: log, mean, exp.*\d×/);
    }
    await page.getByRole('button', { name: 'Copy the report' }).click();
    await page.getByText('Copied.').waitFor();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(report);
  });

  test('a wrong answer is reported', async () => {
    const { status, report } = await run('webgl accuracy cosine', () => {
      const { prototype } = WebGL2RenderingContext;
      const { getBufferSubData } = prototype;
      prototype.getBufferSubData = function (target, offset, values) {
        getBufferSubData.call(this, target, offset, values);
        values[0] += 0.001;
      };
    });
    expect(status).toBe('Done: 1 failed.');
    expect(report).toMatch(/FAILED: cosine distances is off by 0\.00/);
  });
});
