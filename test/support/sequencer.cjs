const { default: Sequencer } = require('@jest/test-sequencer');

/** Without timings from an earlier run, Jest would leave these small files to the end. */
const LONGEST_FIRST = [
  'targets/webgl',
  'package/checkout',
  'targets/webgpu',
  'package/bundlers',
  'package/install',
  'workbench',
  'benchmark-page',
  'targets/',
];

function place({ path }) {
  const found = LONGEST_FIRST.findIndex((part) => path.replaceAll('\\', '/').includes(part));
  return found < 0 ? LONGEST_FIRST.length : found;
}

module.exports = class extends Sequencer {
  async sort(tests) {
    return (await super.sort(tests)).sort((a, b) => place(a) - place(b));
  }
};
