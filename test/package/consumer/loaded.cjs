// Usage: node loaded.cjs require|import SPECIFIER [MEMBER…]. Prints the files that this has loaded.
const { statSync } = require('node:fs');

async function main(how, specifier, ...members) {
  const loaded = how === 'import' ? await import(specifier) : require(specifier);
  members.reduce((parent, name) => parent[name], loaded);
  const paths = Object.keys(require.cache).filter((path) => path !== __filename);
  console.log(JSON.stringify(paths.map((path) => ({ path, bytes: statSync(path).size }))));
}

main(...process.argv.slice(2));
