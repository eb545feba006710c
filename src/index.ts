export * as constants from './constants/index.js';
export * as distance from './distance/index.js';
export * as hierarchy from './hierarchy/index.js';
export * as integrate from './integrate/index.js';
export * as optimize from './optimize/index.js';
export * as plot from './plot/index.js';
export * as preprocessing from './preprocessing/index.js';
export * as special from './special/index.js';
export * as stats from './stats/index.js';
export * as vq from './vq/index.js';

export { configure } from '#core/configure.js';
export { diagnose, type Diagnosis } from '#core/diagnose.js';
export * from '#core/errors.js';
export { NDArray } from '#core/ndarray.js';
export type { ProgressOptions } from '#core/progress.js';
export type { LinspaceOptions } from '#core/sequences.js';
export type { Settings, Warning } from '#core/settings.js';
export type { NanPolicy, ReductionOptions, SliceOptions } from '#core/slicing.js';
export type {
  ArrowTable,
  ArrowVector,
  Axis,
  Data,
  Elementwise,
  HostData,
  HostReduced,
  Mapped,
  Reduced,
  ShapedData,
} from '#core/types.js';
