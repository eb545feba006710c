export * from './counting.js';
export * from './gamma.js';
export * from './incomplete.js';
export * from './logistic.js';
export * from './logsumexp.js';
export * from './normal.js';
export * from './tails.js';
