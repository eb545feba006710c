// Drives `npm run demo` in Chromium, so it needs the build. The expected numbers are SciPy's.
// With WORKBENCH_SCREENSHOT=docs/guide/workbench.png it also renews the README's picture.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchChromium } from '../support/browser.js';
import { withChromium } from '../support/targets.js';

const SERVER = join(__dirname, '../../examples/workbench/serve.js');
const ANALYSES = ['columns', 'tests', 'kmeans', 'heatmap'];

let server;
let address;
let browser;
let page;
const pageErrors = [];

beforeAll(async () => {
  server = spawn(process.execPath, [SERVER, '--port', '0']);
  const [output] = await Promise.race([once(server.stdout, 'data'), once(server.stderr, 'data')]);
  expect(String(output)).toContain('http://127.0.0.1:');
  [address] = String(output).match(/http:\S+/);
});
afterAll(() => server.kill());

test('the server has the samples, and nothing else of the repository', async () => {
  const statusOf = async (path) => (await fetch(address + path)).status;
  const paths = ['samples/cars.csv', 'package.json', 'serve.js', 'samples/..%2fserve.js'];
  expect(await Promise.all(paths.map(statusOf))).toEqual([200, 404, 404, 404]);
});

const textOf = (selector) => page.locator(selector).first().textContent();
const legend = () => page.locator('#heatmap .legend text').allTextContents();

async function settle() {
  await page.waitForSelector('#analyses:not([hidden]):not(:has([data-state=running]))');
  for (const id of ANALYSES) {
    expect(await textOf(`#${id} .error`)).toBe('');
  }
}

function rowsOf(id) {
  return page
    .locator(`#${id} tbody tr`)
    .evaluateAll((rows) =>
      rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim())),
    );
}

async function clusterSizes(count) {
  await page.waitForFunction(
    (wanted) => document.querySelectorAll('#heatmap .legend rect').length === wanted,
    count,
  );
  const sizes = (await legend()).slice(0, count).map((entry) => Number(entry.match(/\((\d+)/)[1]));
  return sizes.sort((a, b) => a - b);
}

function choose(content, name = 'table.csv') {
  const file = { name, mimeType: 'text/csv', buffer: Buffer.from(content) };
  return page.setInputFiles('[name=file]', file);
}

async function save(button) {
  const [download] = await Promise.all([page.waitForEvent('download'), page.click(button)]);
  return readFileSync(await download.path(), 'utf8');
}

async function openPenguins() {
  await page.selectOption('[name=sample]', 'penguins');
  await page.getByText('344 rows, 7 columns').waitFor();
  await settle();
}

async function expectPenguins() {
  const [beak] = await rowsOf('columns');
  expect(beak).toEqual(['Beak Length (mm)', '', '2', '43.92', '5.46', '32.1', '44.45', '59.6']);
  expect(await clusterSizes(3)).toEqual([57, 123, 162]);
  expect((await rowsOf('kmeans')).at(-1)).toContain('123');
  expect((await rowsOf('tests'))[0]).toEqual(['Beak Length (mm)', '421.8', '6.71e-66', '8.94e-66']);
}

withChromium('the workbench', () =>
  describe('the page', () => {
    beforeAll(async () => {
      browser = await launchChromium();
      page = await browser.newPage({ viewport: { width: 1360, height: 900 } });
      page.on('pageerror', (error) => pageErrors.push(error.message));
      page.setDefaultTimeout(120_000);
      await page.goto(address);
    });
    // Loading the page anew would start every backend again.
    beforeEach(() => page.evaluate(() => [...document.forms].forEach((form) => form.reset())));
    afterEach(() => expect(pageErrors.splice(0)).toEqual([]));
    afterAll(() => browser?.close());

    test('a sample is summarised, clustered and tested, with threads at hand', async () => {
      await openPenguins();
      if (process.env.WORKBENCH_SCREENSHOT) {
        await page.screenshot({ path: process.env.WORKBENCH_SCREENSHOT, fullPage: true });
      }
      await expectPenguins();
      expect(await textOf('#heatmap .notes')).toContain('Left out 2 of 344 rows');
      expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
    });

    test('a large heat map keeps sharp cells under the content security policy', async () => {
      await page.selectOption('[name=sample]', 'weather');
      await settle();
      const renderingOf = (image) => getComputedStyle(image).imageRendering;
      expect(await page.locator('image.cells').evaluate(renderingOf)).toBe('pixelated');
    });

    test('the cut follows the keyboard and the pointer', async () => {
      await openPenguins();
      await page.press('[name=height]', 'End');
      expect(await clusterSizes(1)).toEqual([342]);
      await page.press('[name=height]', 'ArrowLeft');
      expect(await clusterSizes(2)).toEqual([123, 219]);
      await page.fill('[name=clusters]', '4');
      await page.press('[name=clusters]', 'Enter');
      expect(await clusterSizes(4)).toEqual([57, 57, 105, 123]);

      await page.hover('.row-tree .frame');
      const { x, y, width } = await page.locator('.row-tree .frame').boundingBox();
      await page.mouse.down();
      expect(await clusterSizes(2)).toEqual([123, 219]);
      await page.mouse.move(x + 0.63 * width, y + 100, { steps: 5 });
      await page.mouse.up();
      expect(await clusterSizes(3)).toEqual([57, 123, 162]);
    });

    test.each([
      ['Species', 'ranks', 'bh', ['244.1', '9.69e-54', '1.94e-53']],
      ['Sex', 'means', 'bonferroni', ['-6.672', '1.07e-10', '4.27e-10']],
      ['Sex', 'ranks', 'holm', ['8,178', '9.90e-11', '1.98e-10']],
    ])('%s is compared by %s, adjusted by %s', async (label, compare, adjustment, expected) => {
      await openPenguins();
      await page.selectOption('[name=group]', { label });
      await page.selectOption('[name=compare]', compare);
      await page.selectOption('[name=adjustment]', adjustment);
      await settle();
      expect((await rowsOf('tests'))[0].slice(1)).toEqual(expected);
    });

    test.each(['wasm', 'webgpu'])('%s gives the same results', async (backend) => {
      await openPenguins();
      await page.check(`[value=${backend}]`);
      await settle();
      expect(await textOf('#heatmap [role=status]')).toContain(backend);
      await expectPenguins();
    });

    test('a dropped file stays text on the page, in the SVG and in the labels', async () => {
      const file = 'Title\nname,<i>x</i>,y\n<b>a</b>,1,2\n=1+1,2,1\nc,,5\nd,8,9\ne,9,7\n';
      const dataTransfer = await page.evaluateHandle((content) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([content], '<s>.csv'));
        return transfer;
      }, file);
      await page.dispatchEvent('body', 'drop', { dataTransfer });
      await page.getByText('<s>.csv').waitFor();
      await settle();
      expect(await textOf('#source .notes')).toContain('Line 1 is not part of the table');
      expect(await textOf('#heatmap figure')).toContain('<b>a</b>');
      expect(await page.locator('b, i, s').count()).toBe(0);
      expect(await save('#heatmap [name=saveSvg]')).toMatch(/^<svg .*>&#60;i&#62;x&#60;\/i&#62;</s);
      for (const id of ['heatmap', 'kmeans']) {
        expect(await save(`#${id} [name=saveLabels]`)).toMatch(/\n4,'=1\+1,2,1,\d\r\n5,c,,5,\r\n/);
      }

      await page.getByLabel('<i>x</i>', { exact: true }).uncheck();
      await settle();
      expect(await textOf('#kmeans .hint')).toContain('5 complete rows');
    });

    test('a bad file shows its cause, and a doubtful one offers the decimal mark', async () => {
      await choose('a,b\n1,2\n3,x\n4,5\n');
      await page.getByText('Line 3 has "x"').waitFor();
      expect(await page.isVisible('#analyses')).toBe(false);
      expect(await page.isVisible('[name=decimal]')).toBe(false);

      await choose('a;b\n1.500;2\n2.500;4\n3.500;9\n');
      await page.getByLabel('Comma').check();
      await settle();
      expect((await rowsOf('columns'))[0][3]).toBe('2,500');
    });

    test('long work shows its progress, and can be cancelled', async () => {
      const row = (_, i) => Array.from({ length: 10 }, (_, j) => ((i + j) * (i + 7) ** 2) % 9973);
      await choose(Array.from({ length: 20_000 }, row).join('\n'));
      // From within the page, since the work could end during a round trip.
      await page.waitForFunction(() => {
        const { value, hidden } = document.querySelector('#heatmap progress');
        const isUnderWay = !hidden && value > 0;
        if (isUnderWay) {
          document.querySelector('#heatmap .job button').click();
        }
        return isUnderWay;
      });
      expect(await textOf('#heatmap [role=status]')).toBe('Cancelled');
      expect(await page.isVisible('#heatmap figure')).toBe(false);
      await openPenguins();
      expect(await clusterSizes(3)).toEqual([57, 123, 162]);
    });

    test('a backend that the browser lacks says so', async () => {
      await page.route('**/worker.js', async (route) => {
        const response = await route.fetch();
        const body = `delete WorkerNavigator.prototype.gpu;\n${await response.text()}`;
        await route.fulfill({ response, body });
      });
      await page.reload();
      await page.getByText('The CPU uses').waitFor();
      expect(await page.getByLabel('WebGPU unavailable').isDisabled()).toBe(true);
      expect(await page.getByLabel('WebGL').isEnabled()).toBe(true);
    });
  }),
);
