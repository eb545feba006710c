export * from './binomial.js';
export * from './contingency.js';
export type { DivergencePower } from './divergence.js';
export * from './fisher.js';
export * from './frequencies.js';
export type { TableOptions } from './tables.js';
