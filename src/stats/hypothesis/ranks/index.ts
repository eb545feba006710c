export type { RankTestMethod } from './exact/tests.js';
export * from './rank-sum.js';
export * from './wilcoxon.js';
