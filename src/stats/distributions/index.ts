export * from './catalogue.js';
export { rvContinuous, rvDiscrete } from './custom.js';
export type { ContinuousDefinition, DiscreteDefinition, TableDefinition } from './custom.js';
export type {
  DistributionDefinition,
  DistributionFunction,
  DistributionMoments,
  RandomSource,
} from './generic/definition.js';
export type { ParameterRange } from './generic/ranges.js';
export type * from './types.js';
