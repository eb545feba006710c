// Builds the bundle for a script tag, from dist/esm.
import { build } from 'esbuild';
import { MANIFEST } from './files.js';

const GLOBAL_TF = `
  if (!globalThis.tf) {
    throw new Error('tensorstats: load TensorFlow.js first, so that the global tf exists');
  }
  module.exports = globalThis.tf;`;

const useGlobalTf = {
  name: 'global-tf',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^@tensorflow\/tfjs-core$/ }, () => ({ path: 'tf', namespace: 'global' }));
    onLoad({ filter: /^tf$/, namespace: 'global' }, () => ({ contents: GLOBAL_TF }));
  },
};

export function buildForScriptTag() {
  const { name, version, license, unpkg } = MANIFEST;
  return build({
    entryPoints: ['dist/esm/src/index.js'],
    outfile: unpkg,
    globalName: name,
    banner: { js: `/*! ${name} ${version}, ${license} licence */` },
    bundle: true,
    minify: true,
    target: 'es2022',
    legalComments: 'linked',
    plugins: [useGlobalTf],
  });
}
