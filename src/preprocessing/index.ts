export { CovarianceAccumulator } from './accumulators/covariance.js';
export { ExtremesAccumulator } from './accumulators/extremes.js';
export {
  MomentsAccumulator,
  type BiasOptions,
  type DdofOptions,
  type ExcessOptions,
} from './accumulators/moments.js';
export type { Columns } from './data/columns.js';
export type { Stored } from './data/stored.js';
export type { Batches, DataBatch, Dataset, StreamOptions } from './data/stream.js';
export { fromRecords, type FromRecordsOptions } from './records.js';
export type { FitOptions } from './transformers/fitting.js';
export { SimpleImputer, type SimpleImputerOptions } from './transformers/imputer.js';
export { MinMaxScaler, type MinMaxScalerOptions } from './transformers/min-max.js';
export { PowerTransformer, type PowerTransformerOptions } from './transformers/power.js';
export { QuantileTransformer, type QuantileTransformerOptions } from './transformers/quantile.js';
export { RobustScaler, type RobustScalerOptions } from './transformers/robust.js';
export { StandardScaler, type StandardScalerOptions } from './transformers/standard.js';
