export type { MetricFunction, MetricName, MetricOptions } from './metrics.js';
export { cdist, pdist } from './pairwise.js';
export { squareform, type SquareformOptions } from './squareform.js';
export * from './nearest/index.js';
