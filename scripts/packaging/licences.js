import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The licences and notices of the packages that these files belong to, each text once. */
export function licencesOf(paths) {
  const folders = paths.flatMap(
    (path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
  );
  const packagesByText = new Map();
  for (const folder of [...new Set(folders)].sort()) {
    const name = folder.split('node_modules/').at(-1);
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    if (files.length === 0) {
      throw new Error(`${name} is bundled, but has no licence file`);
    }
    for (const file of files) {
      const text = readFileSync(join(folder, file), 'utf8').trim();
      packagesByText.set(text, [...(packagesByText.get(text) ?? []), name]);
    }
  }
  const sections = [...packagesByText].map(([text, names]) => `${names.join('\n')}\n\n${text}\n`);
  const heading = 'The bundles in this folder hold code of these packages, on these terms.\n';
  return [heading, ...sections].join(`\n${'='.repeat(80)}\n\n`);
}
