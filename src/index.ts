export * as distance from './distance/index.js';
export * as hierarchy from './hierarchy/index.js';
export * as stats from './stats/index.js';

export { configure } from './core/configure.js';
export * from './core/errors.js';
export { NDArray } from './core/ndarray.js';
export type { ProgressOptions } from './core/progress.js';
export type { Settings, Warning } from './core/settings.js';
export type { NanPolicy, ReductionOptions, SliceOptions } from './core/slicing.js';
export type {
  Axis,
  Data,
  Elementwise,
  HostData,
  HostReduced,
  Mapped,
  Reduced,
  ShapedData,
} from './core/types.js';
