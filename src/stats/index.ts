export * from './distributions/index.js';
export * from './hypothesis/index.js';
export * from './resampling/index.js';
export * from './summary/index.js';
export * from './transforms/index.js';
