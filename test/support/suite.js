import { fixtureSuite } from './fixture.js';
import { isLeftToOtherGpu } from './sharing.js';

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
export function collectTests(files, target, { shareGpus }) {
  const tests = [];
  for (const [path, content] of files) {
    const define = path.endsWith('.json') ? fixtureSuite(content, { shareGpus }) : content;
    let onBothGpus = 0;
    define((name, run, { on = 'all' } = {}) => {
      const runsOn = (place) =>
        [on].flat().some((group) => GROUPS[group]?.(place) ?? group === place);
      const isShared = shareGpus && runsOn('webgl') && runsOn('webgpu');
      if (runsOn(target) && !(isShared && isLeftToOtherGpu(target, path, onBothGpus++))) {
        tests.push({ name: `${path.replace(/\.\w+$/, '')}: ${name}`, run });
      }
    });
  }
  return tests;
}
