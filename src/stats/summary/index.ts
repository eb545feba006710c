export { gmean, hmean, type MeanOptions } from './means.js';
export { zscore, type ZscoreOptions } from './scores.js';
export { trimMean, tstd, type TrimmedSpreadOptions } from './trimmed.js';
