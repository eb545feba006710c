// Compiles kernels/engines/native/cpp to dist/native, once for each instruction set. A build whose
// sources have not changed is kept.
// Usage: node scripts/build-native.js BUILD…, which takes warnings as errors.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const SOURCES = 'kernels/engines/native/cpp';

// Without contraction every build rounds alike. No code reads errno or a floating-point flag.
const COMMON = `-std=c++17 -shared -fPIC -pthread -fvisibility=hidden -fno-strict-aliasing
  -ffp-contract=off -fno-math-errno -fno-trapping-math -Wall -Wextra`;
const LINKING = { linux: '-ldl', darwin: '-undefined dynamic_lookup' };
const RELEASE = '-O2 -ftree-vectorize -g0';
const AVX2 = '-mavx2 -mfma -mbmi2 -mpopcnt';
const SANITIZED =
  '-O1 -g1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all';

const BUILDS = {
  baseline: { arch: 'x64', flags: RELEASE },
  avx2: { arch: 'x64', flags: `${RELEASE} ${AVX2}` },
  avx512: { arch: 'x64', flags: `${RELEASE} ${AVX2} -mavx512f -mavx512dq -mavx512vl -mavx512bw` },
  neon: { arch: 'arm64', flags: RELEASE, crossCompiler: 'aarch64-linux-gnu-g++' },
  // The rest are for tests.
  'avx2-sanitized': { arch: 'x64', flags: `${SANITIZED} ${AVX2}` },
  'avx2-emulating512': {
    arch: 'x64',
    flags: `-O1 ${AVX2} -Wno-psabi -include test/native/emulate-avx512.h`,
  },
};

const words = (text) => text.split(/\s+/).filter(Boolean);

function commandFor(name) {
  const { arch, flags, crossCompiler } = BUILDS[name];
  const headers = dirname(createRequire(import.meta.url).resolve('node-api-headers/package.json'));
  return [
    ...words(arch === process.arch ? process.env.CXX || 'c++' : crossCompiler),
    ...words(`${COMMON} ${flags}`),
    ...['-isystem', join(headers, 'include'), join(SOURCES, 'addon.cpp')],
    ...words(LINKING[process.platform] ?? ''),
  ];
}

function digest(name) {
  const hash = createHash('sha256').update(COMMON + BUILDS[name].flags);
  for (const file of readdirSync(SOURCES).sort()) {
    hash.update(readFileSync(join(SOURCES, file)));
  }
  return hash.digest('hex');
}

const folderOf = (name) => `dist/native/${process.platform}-${BUILDS[name].arch}`;

const outputOf = (name) => join(folderOf(name), `${name}.node`);
const stampOf = (name) => join(folderOf(name), `.${name}.sources`);

function isFresh(name) {
  const isBuilt = existsSync(outputOf(name)) && existsSync(stampOf(name));
  return isBuilt && readFileSync(stampOf(name), 'utf8') === digest(name);
}

async function compile(name, extraFlags) {
  if (isFresh(name)) {
    return;
  }
  const output = outputOf(name);
  const sources = digest(name);
  mkdirSync(folderOf(name), { recursive: true });
  const [compiler, ...args] = commandFor(name);
  // A process that has the old file open would crash if it changed in place.
  const { stderr } = await promisify(execFile)(compiler, [
    ...args,
    ...extraFlags,
    '-o',
    `${output}.new`,
  ]);
  process.stderr.write(stderr);
  renameSync(`${output}.new`, output);
  writeFileSync(stampOf(name), sources);
}

/** Builds what this machine can run, or else leaves the work to WebAssembly. */
export async function buildForUsers() {
  const names = Object.keys(BUILDS).filter(
    (name) => BUILDS[name].arch === process.arch && !name.includes('-'),
  );
  const discard = () => rmSync(folderOf(names[0]), { recursive: true, force: true });
  if (process.env.TENSORSTATS_NATIVE === '0' || !(process.platform in LINKING)) {
    // A build of older sources would load, and then misread its requests.
    if (!names.every(isFresh)) {
      discard();
    }
    return;
  }
  const results = await Promise.allSettled(names.map((name) => compile(name, [])));
  const failure = results.find(({ status }) => status === 'rejected')?.reason;
  if (failure) {
    discard();
    const cause = failure.code === 'ENOENT' ? 'there is no C++ compiler' : failure.message;
    console.error(`tensorstats will use WebAssembly, not its native engine: ${cause}`);
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  await Promise.all(process.argv.slice(2).map((name) => compile(name, ['-Werror'])));
}
