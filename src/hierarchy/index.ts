export * from './linkage/index.js';
export * from './silhouette.js';
export * from './tree/index.js';
