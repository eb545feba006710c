export * from './bracketed.js';
export * from './minimize-scalar.js';
export * from './minimize.js';
export * from './newton.js';
export type { MinimizeResult, Root, RootResult } from './results.js';
