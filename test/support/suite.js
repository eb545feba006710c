import { fixtureSuite } from './fixture.js';

const GROUPS = {
  all: () => true,
  host: (target) => target === 'host',
  tensors: (target) => target !== 'host',
  cpus: (target) => !target.startsWith('web'),
  gpus: (target) => target.startsWith('web'),
};

/**
 * Lists the tests for a target. A file of test/suite exports `(test) => { test(name, run, { on }) }`,
 * where `on` is a target, a key of `GROUPS`, or a list of those.
 */
export function collectTests(files, target) {
  const tests = [];
  for (const [path, content] of files) {
    const define = path.endsWith('.json') ? fixtureSuite(content) : content;
    define((name, run, { on = 'all' } = {}) => {
      if ([on].flat().some((group) => GROUPS[group]?.(target) ?? group === target)) {
        tests.push({ name: `${path.replace(/\.\w+$/, '')}: ${name}`, run });
      }
    });
  }
  return tests;
}
