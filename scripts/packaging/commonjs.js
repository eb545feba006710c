// Rewrites a chunk that esbuild has split off as the CommonJS that loader.cjs runs. esbuild splits
// only ES modules, and its own conversion would reach every import through two getters, also in inner
// loops. Plain copies do instead, because chunks form no circles and export no variable that changes.

const NAMED_IMPORT = /^import (\{[^}]*\}) from (".*");$/gm;
const NAMESPACE_IMPORT = /^import \* as (\S+) from (".*");$/gm;
const BARE_IMPORT = /^import (".*");$/gm;
const EXPORTS = /^export (\{[^}]*\});$/m;
const UNCONVERTED = /^(import|export)\b.*|\bimport\("\..*/m;

/** esbuild renames a class that refers to itself, and `console.log` would show that name. */
function withOwnClassNames(code) {
  return code.replace(/^var (\w+) = class _\1\b[^]*?^\};$/gm, (declaration, name) =>
    declaration.replace(new RegExp(`\\b_${name}\\b`, 'g'), name),
  );
}

export function toCommonJs(code) {
  const body = withOwnClassNames(code)
    .replace(NAMED_IMPORT, (_, names, path) => {
      return `const ${names.replaceAll(' as ', ': ')} = loadChunk(${path});`;
    })
    .replace(NAMESPACE_IMPORT, 'const $1 = loadChunk($2);')
    .replace(BARE_IMPORT, 'loadChunk($1);')
    .replace(EXPORTS, (_, names) => `return ${names.replace(/(\S+) as ([\w$]+)/g, '$2: $1')};`);
  if (UNCONVERTED.test(body)) {
    throw new Error(`There is no rule to turn this into CommonJS: ${body.match(UNCONVERTED)[0]}`);
  }
  // The parentheses make V8 compile the function at once, where it would otherwise parse it twice.
  return `'use strict';\nmodule.exports = (function (loadChunk) {\n${body}});\n`;
}
