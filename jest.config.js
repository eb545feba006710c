export default {
  roots: ['<rootDir>/test', '<rootDir>/src', '<rootDir>/kernels'],
  testMatch: ['**/*.test.js'],
  transform: { '\\.[jt]s$': '<rootDir>/test/support/transform.cjs' },
  moduleNameMapper: {
    '^tensorstats$': '<rootDir>/src/index.ts',
    '^tensorstats/(\\w+)$': '<rootDir>/src/$1/index.ts',
    '^#kernels/(.*)\\.js$': '<rootDir>/kernels/$1',
    '^#core/(.*)\\.js$': '<rootDir>/src/core/$1',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  // Looking a global up in Jest's sandbox is slow enough to dominate numerical loops.
  sandboxInjectedGlobals: ['Math', 'Number', 'Infinity'],
  reporters: ['default', '<rootDir>/test/support/skipped-reporter.cjs'],
  testSequencer: '<rootDir>/test/support/sequencer.cjs',
  // The browser tests wait for much of their time, so even two cores have room for a third.
  maxWorkers: 3,
  // A worker ends holding about a gigabyte, and on a busy machine needs more than the default half
  // second to give that back. One that has left something open still draws the warning.
  workerGracefulExitTimeout: 10_000,
  testTimeout: 180_000,
};
