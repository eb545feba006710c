// Everything that the server can send. It is held in memory, so no request ever names a file.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { readSample, SAMPLES } from '../csv/samples.js';

const WASM_FILES = ['tfjs-backend-wasm.wasm', 'tfjs-backend-wasm-simd.wasm'];

const locate = (specifier) => fileURLToPath(import.meta.resolve(specifier));
const file = (type, specifier) => ({ type, body: readFileSync(locate(specifier)) });

async function script(specifier) {
  const { outputFiles } = await build({
    entryPoints: [locate(specifier)],
    bundle: true,
    format: 'esm',
    write: false,
  });
  return { type: 'text/javascript', body: outputFiles[0].contents };
}

/** A map from each path to its `{ type, body }`. */
export async function buildSite() {
  if (!existsSync(locate('tensorstats'))) {
    throw new Error('The library has not been built. Run `npm run build` first.');
  }
  const samples = Object.entries(SAMPLES);
  const titles = samples.map(([id, { title }]) => ({ id, title }));
  return new Map([
    ['/', file('text/html; charset=utf-8', './page/index.html')],
    ['/style.css', file('text/css', './page/style.css')],
    ['/page.js', await script('./page/main.js')],
    ['/worker.js', await script('./worker/main.js')],
    ...WASM_FILES.map((name) => [
      `/${name}`,
      file('application/wasm', `@tensorflow/tfjs-backend-wasm/dist/${name}`),
    ]),
    ['/samples.json', { type: 'application/json', body: JSON.stringify(titles) }],
    ...samples.map(([id, sample]) => [
      `/samples/${id}.csv`,
      { type: 'text/csv', body: readSample(sample) },
    ]),
  ]);
}
