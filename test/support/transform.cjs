const { transformSync } = require('esbuild');

module.exports = {
  process: (source, sourcefile) =>
    transformSync(source, {
      sourcefile,
      loader: sourcefile.endsWith('.ts') ? 'ts' : 'js',
      format: 'cjs',
      target: 'es2022',
      define: { 'import.meta.url': '__filename' },
      supported: { 'dynamic-import': false },
      sourcemap: 'inline',
    }),
};
