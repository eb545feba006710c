// Bundles a few lines that import tensorstats, minified and without tfjs, as an application would.
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as esbuild from 'esbuild';
import * as vite from 'vite';

const TFJS = '@tensorflow/tfjs-core';

async function withEsbuild(contents, resolveDir) {
  const { outputFiles, metafile } = await esbuild.build({
    stdin: { contents, resolveDir },
    external: [TFJS],
    format: 'esm',
    legalComments: 'none',
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const modules = Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0);
  return { code: outputFiles[0].text, modules };
}

async function withVite(contents, root) {
  const input = vite.normalizePath(join(root, 'measured-entry.js'));
  const entry = {
    name: 'entry',
    resolveId: (id) => (id === input ? id : null),
    load: (id) => (id === input ? contents : null),
  };
  const { output } = await vite.build({
    root,
    configFile: false,
    logLevel: 'error',
    plugins: [entry],
    esbuild: { legalComments: 'none' },
    build: { write: false, rollupOptions: { input, external: [TFJS] } },
  });
  const [{ code, modules }] = output;
  return { code, modules: Object.keys(modules).filter((id) => modules[id].renderedLength > 0) };
}

export const BUNDLERS = { esbuild: withEsbuild, Vite: withVite };

export function sizesOf(code) {
  return { minified: Buffer.byteLength(code), gzipped: gzipSync(code).length };
}

/** The bundle's code, the modules that have a part in it, and its sizes in bytes. */
export async function measureBundle(bundler, source, folder = process.cwd()) {
  const { code, modules } = await BUNDLERS[bundler](source, folder);
  return { code, modules, ...sizesOf(code) };
}
