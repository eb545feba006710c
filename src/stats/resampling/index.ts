export {
  bootstrap,
  type BootstrapMethod,
  type BootstrapOptions,
  type BootstrapResult,
} from './bootstrap.js';
export {
  MonteCarloMethod,
  PermutationMethod,
  type MonteCarloMethodOptions,
  type PermutationMethodOptions,
} from './methods.js';
export { monteCarloTest, type MonteCarloTestOptions } from './monte-carlo-test.js';
export type { ResamplingOptions } from './options.js';
export { permutationTest, type PermutationTestOptions } from './permutation-test.js';
export type { PermutationType } from './permutations.js';
export type { NullSampler, RandomValues } from './simulation.js';
export type {
  PlainStatistic,
  ResampledStatistic,
  ResampledTestResult,
  SampleList,
  StatisticResult,
  VectorizedStatistic,
} from './types.js';
