export * from './codata.js';
export * from './conversions.js';
export * from './fundamental.js';
export * from './prefixes.js';
export * from './units.js';
