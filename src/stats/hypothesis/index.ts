export type { Alternative, AlternativeOptions, SamplesOptions } from './common/options.js';
export type { ConfidenceOptions, Interval, PerSlice, TestResult } from './common/result.js';
export * from './counts/index.js';
export * from './fit/index.js';
export * from './parametric/index.js';
export * from './ranks/index.js';
