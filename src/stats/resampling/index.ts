export {
  bootstrap,
  type BootstrapMethod,
  type BootstrapOptions,
  type BootstrapResult,
} from './bootstrap.js';
export {
  monteCarloTest,
  type MonteCarloTestOptions,
  type NullSampler,
  type RandomValues,
} from './monte-carlo-test.js';
export type { ResamplingOptions } from './options.js';
export { permutationTest, type PermutationTestOptions } from './permutation-test.js';
export type { PermutationType } from './permutations.js';
export type {
  PlainStatistic,
  ResampledStatistic,
  ResampledTestResult,
  SampleList,
  StatisticResult,
  VectorizedStatistic,
} from './types.js';
