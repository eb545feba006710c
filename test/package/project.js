// A user's project outside the checkout, with the files of ./consumer.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../support/root.js';
import { run } from '../support/commands.js';

/** The development dependencies that the build needs. Installing the rest too would double the time. */
const BUILD_TOOLS =
  /^(assemblyscript|esbuild|typescript|@types\/|@webgpu\/|@tensorflow\/tfjs-core)/;

/** An install from git fetches the development dependencies and builds. */
export const INSTALL_TIMEOUT = 420_000;

export async function pack(folder) {
  const flags = ['--json', '--ignore-scripts', '--pack-destination', folder];
  const [{ filename, files }] = JSON.parse(await run('npm', ['pack', ...flags], { cwd: ROOT }));
  return { tarball: join(folder, filename), files: files.map(({ path }) => path) };
}

function manifestForBuilding() {
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const tools = Object.entries(manifest.devDependencies).filter(([name]) => BUILD_TOOLS.test(name));
  return JSON.stringify({ ...manifest, devDependencies: Object.fromEntries(tools) });
}

/** Commits the checkout as it is now to a new repository, and returns that one's URL. */
export async function snapshot(repository) {
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  const git = (...args) =>
    run('git', ['--git-dir', repository, '--work-tree', ROOT, ...author, ...args], { cwd: ROOT });
  await run('git', ['init', '--bare', repository], { cwd: ROOT });
  await git('add', '--all');
  const manifest = join(repository, 'manifest.json');
  writeFileSync(manifest, manifestForBuilding());
  const blob = (await git('hash-object', '-w', manifest)).trim();
  await git('update-index', '--cacheinfo', `100644,${blob},package.json`);
  await git('commit', '--no-gpg-sign', '--message', 'Snapshot');
  return `git+${pathToFileURL(repository)}`;
}

export async function createProject(folder, installArguments) {
  mkdirSync(folder);
  cpSync(join(__dirname, 'consumer'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  const flags = ['--prefer-offline', '--no-audit', '--no-fund'];
  await run('npm', ['install', ...flags, ...installArguments], {
    cwd: folder,
    timeout: INSTALL_TIMEOUT,
  });
}

/** Serves a folder on 127.0.0.1. `headersFor` gets the query of each request. */
export async function serve(folder, headersFor) {
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    const type = extname(pathname) === '.html' ? 'text/html' : 'text/javascript';
    try {
      const body = readFileSync(join(folder, pathname));
      response.writeHead(200, { 'content-type': type, ...headersFor(searchParams) }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return { origin: `http://127.0.0.1:${server.address().port}`, close: () => server.close() };
}
