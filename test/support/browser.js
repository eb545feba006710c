// Chromium with software WebGL and WebGPU, for the tests and the benchmarks.
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { DRIVER } from './drivers.js';

export function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  return (process.env.CHROME_BIN ? [process.env.CHROME_BIN] : onPath).find(existsSync);
}

export function launchChromium(flags = DRIVER.flags) {
  return chromium.launch({
    executablePath: findChromium(),
    args: [...flags, '--disable-quic'],
    headless: !DRIVER.needsDisplay,
    env: { ...process.env, ...DRIVER.env },
  });
}

/** Resolves once the server has let go of its sockets, which would keep a worker of Jest alive. */
export function closeServer(server) {
  return new Promise((resolve) => server.close(resolve).closeAllConnections());
}

/** Opens a page on 127.0.0.1 that has run `script`. WebGPU needs such a secure origin. */
export async function openPage(script, { headers = {}, flags } = {}) {
  const server = createServer((request, response) => {
    const isScript = request.url === '/script.js';
    response.writeHead(200, {
      'content-type': `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`,
      ...headers,
    });
    response.end(isScript ? script : '<script type="module" src="/script.js"></script>');
  });
  const browser = await launchChromium(flags);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const page = await browser.newPage();
  const messages = [];
  page.on('console', (message) => messages.push(message.text()));
  page.on('pageerror', (error) => messages.push(String(error)));
  await page.goto(`http://127.0.0.1:${server.address().port}`);
  async function close() {
    await browser.close();
    await closeServer(server);
  }
  return { page, messages, close };
}
