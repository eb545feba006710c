export * from './nested.js';
export { quad, type QuadOptions, type QuadResult } from './quad.js';
export * from './sampled.js';
