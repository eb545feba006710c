// Prints how much some typical imports add to an application, beside tfjs itself.
import { readFileSync } from 'node:fs';
import { BUNDLERS, measureBundle, sizesOf } from './measure-bundle.js';

const named = (names, path) => `import { ${names} } from '${path}'; console.log(${names});`;

const IMPORTS = {
  'gmean from tensorstats/stats': named('gmean', 'tensorstats/stats'),
  'norm from tensorstats/stats': named('norm', 'tensorstats/stats'),
  'linkage, fcluster from tensorstats/hierarchy': named(
    'linkage, fcluster',
    'tensorstats/hierarchy',
  ),
  'stats.gmean from tensorstats': "import { stats } from 'tensorstats'; console.log(stats.gmean);",
  everything: "import * as all from 'tensorstats'; console.log(all);",
};

const kilobytes = (bytes) => Math.round(bytes / 1000);
const show = ({ minified, gzipped }) => `${kilobytes(minified)} (${kilobytes(gzipped)})`;

const rows = {};
for (const [title, source] of Object.entries(IMPORTS)) {
  rows[title] = {};
  for (const bundler of Object.keys(BUNDLERS)) {
    rows[title][bundler] = show(await measureBundle(bundler, source));
  }
}
console.log('kB minified (and gzipped), without tfjs');
console.table(rows);
console.log(`Script tag: ${show(sizesOf(readFileSync('dist/tensorstats.min.js')))}`);
