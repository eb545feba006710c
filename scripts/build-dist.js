// Builds all of dist but the native engine.
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildDeclarations, buildModules } from './packaging/modules.js';
import { buildForNode } from './packaging/node.js';
import { buildForScriptTag } from './packaging/script-tag.js';

mkdirSync('dist', { recursive: true });
for (const name of readdirSync('dist').filter((entry) => entry !== 'native')) {
  rmSync(join('dist', name), { recursive: true });
}
buildDeclarations();
await Promise.all([buildForNode(), buildModules().then(buildForScriptTag)]);
