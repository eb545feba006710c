// Usage: node bundle.mjs '[{ "bundler", "entry", "output", "format", "platform", "external" }, …]'
// Makes production builds in the current folder, as near to each bundler's defaults as can be, and
// prints their warnings and errors.
import { basename, dirname, resolve } from 'node:path';
import { promisify } from 'node:util';

async function withWebpack({ entry, output, platform, external }) {
  const { default: webpack } = await import('webpack');
  const stats = await promisify(webpack)({
    mode: 'production',
    entry: resolve(entry),
    output: { path: resolve(dirname(output)), filename: basename(output) },
    externals: external.map((name) => ({ [name]: `commonjs ${name}` })),
    // The hints are about size, and tfjs alone is over their limit.
    performance: false,
    ...(platform === 'node' && { target: 'node' }),
  });
  const { errors, warnings } = stats.toJson('errors-warnings');
  return [...errors, ...warnings].map(({ message }) => message);
}

async function withEsbuild({ entry, output, format, platform, external }) {
  const { build } = await import('esbuild');
  const options = { format, platform, external, bundle: true, minify: true };
  const { warnings } = await build({ entryPoints: [entry], outfile: output, ...options });
  return warnings.map(({ text }) => text);
}

async function withVite({ entry, output, external }) {
  const { build, createLogger } = await import('vite');
  const warnings = [];
  const warn = (message) => warnings.push(message);
  await build({
    configFile: false,
    customLogger: { ...createLogger('silent'), warn, warnOnce: warn },
    build: {
      outDir: dirname(output),
      emptyOutDir: false,
      rollupOptions: { input: entry, external, output: { entryFileNames: basename(output) } },
    },
  });
  return warnings;
}

const BUNDLERS = { webpack: withWebpack, esbuild: withEsbuild, Vite: withVite };

const messages = [];
for (const job of JSON.parse(process.argv[2])) {
  messages.push(...(await BUNDLERS[job.bundler](job)));
}
console.log(JSON.stringify(messages));
