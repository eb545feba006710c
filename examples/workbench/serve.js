// Serves the workbench to this machine alone.
import { createServer } from 'node:http';
import { parseArgs } from 'node:util';
import { buildSite } from './site.js';

const HOST = '127.0.0.1';
const USAGE = 'Usage: npm run demo -- [--port N]   (8173 by default; 0 picks a free port)';

const HEADERS = {
  // These two isolate the page, which lets the CPU kernels share memory among threads.
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-embedder-policy': 'require-corp',
  'content-security-policy': [
    "default-src 'self'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "worker-src 'self' blob:",
    'img-src data:',
  ].join('; '),
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

const NOT_FOUND = { type: 'text/plain', body: 'Not found\n' };

function fail(message) {
  console.error(`${message}\n${USAGE}`);
  process.exit(1);
}

function readPort() {
  const { port } = parseArgs({ options: { port: { type: 'string', default: '8173' } } }).values;
  if (!/^\d+$/.test(port) || Number(port) > 65535) {
    throw new Error(`The port must be a whole number up to 65535, but is ${port}.`);
  }
  return Number(port);
}

async function main() {
  const port = readPort();
  const site = await buildSite();
  const server = createServer((request, response) => {
    const found = site.get(request.url.split('?')[0]);
    const { type, body } = found ?? NOT_FOUND;
    response.writeHead(found ? 200 : 404, { ...HEADERS, 'content-type': type });
    response.end(body);
  });
  server.on('error', (error) => fail(error.message));
  server.listen(port, HOST, () =>
    console.log(`Workbench: http://${HOST}:${server.address().port}/ (Ctrl-C stops it)`),
  );
}

main().catch((error) => fail(error.message));
