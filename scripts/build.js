// Runs the whole build. With --if-stale it does so only if a source has changed since the last one,
// because npm asks for a build on every install, pack and test, and twice on an install from git.
// With --install it first installs the dependencies if they are absent, as in a fresh clone.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildForUsers } from './build-native.js';

const STAMP = 'dist/.sources';

function digestSources() {
  const paths = ['src', 'kernels', 'scripts']
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => /(?<!\.generated)\.c?[jt]s$/.test(path));
  const hash = createHash('sha256');
  for (const path of ['package.json', 'package-lock.json', 'tsconfig.json', ...paths.sort()]) {
    hash.update(path).update(existsSync(path) ? readFileSync(path) : '');
  }
  return hash.digest('hex');
}

// Nothing here needs a dependency's install script, and ours would start this build a second time.
function install() {
  console.error('tensorstats: installing the dependencies');
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', {
    stdio: ['ignore', process.stderr, process.stderr],
  });
}

if (process.argv.includes('--install') && !existsSync('node_modules/typescript')) {
  install();
}
const digest = digestSources();
const isFresh = existsSync(STAMP) && readFileSync(STAMP, 'utf8') === digest;
const native = buildForUsers();
if (!isFresh || !process.argv.includes('--if-stale')) {
  await import('./build-wasm.js');
  await import('./build-dist.js');
  writeFileSync(STAMP, digest);
}
await native;
