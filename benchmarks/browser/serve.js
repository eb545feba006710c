import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

/** Serves the page in `folder`, with `tensorstats` taken from the source. */
export async function serve(folder) {
  const pathTo = (file) => join(folder, file);
  const { outputFiles } = buildSync({
    entryPoints: [pathTo('page.js')],
    alias: { tensorstats: pathTo('../../src/index.ts') },
    bundle: true,
    write: false,
    format: 'esm',
  });
  const files = new Map([
    ['/', ['text/html', readFileSync(pathTo('index.html'))]],
    ['/page.js', ['text/javascript', outputFiles[0].text]],
  ]);
  const server = createServer((request, response) => {
    const [type, body] = files.get(request.url) ?? ['text/plain'];
    response.writeHead(body ? 200 : 404, { 'content-type': `${type}; charset=utf-8` }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, url: `http://127.0.0.1:${server.address().port}/` };
}
