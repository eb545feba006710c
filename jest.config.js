export default {
  roots: ['<rootDir>/test', '<rootDir>/src', '<rootDir>/kernels'],
  testMatch: ['**/*.test.js'],
  transform: { '\\.[jt]s$': '<rootDir>/test/support/transform.cjs' },
  moduleNameMapper: {
    '^tensorstats$': '<rootDir>/src/index.ts',
    '^tensorstats/(\\w+)$': '<rootDir>/src/$1/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  // Looking a global up in Jest's sandbox is slow enough to dominate numerical loops.
  sandboxInjectedGlobals: ['Math', 'Number', 'Infinity'],
  reporters: ['default', '<rootDir>/test/support/skipped-reporter.cjs'],
  maxWorkers: 2,
  testTimeout: 180_000,
};
