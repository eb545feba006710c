export * from './brunner-munzel.js';
export type { RankTestMethod } from './exact/tests.js';
export * from './kendall.js';
export * from './rank-sum.js';
export * from './repeated.js';
export * from './scale.js';
export * from './spearman.js';
export * from './theil-sen.js';
export * from './wilcoxon.js';
