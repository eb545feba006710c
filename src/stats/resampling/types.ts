import type { Tensor } from '@tensorflow/tfjs-core';
import type { NDArray } from '#core/ndarray.js';
import type { AllTogether, ArraysIn, ByPath, Data, OptionOr } from '#core/types.js';
import type { PerSlice, TestResult } from '../hypothesis/common/result.js';

/** The samples of a call. Written in place, they are typed one by one. */
export type SampleList = readonly [Data, ...Data[]] | readonly Data[];

/** A value, a test's result that has it as its `statistic`, or a promise of either. */
export type StatisticResult<Value> =
  Value | { readonly statistic: Value } | PromiseLike<Value | { readonly statistic: Value }>;

type OneForEach<Samples extends SampleList, Item> = { -readonly [Key in keyof Samples]: Item };

/** Gets each sample as `[…slices, resamples, observations]`, and reduces the last axis. */
export type VectorizedStatistic<Samples extends SampleList, Resamples = Tensor | NDArray> = (
  ...args: [...samples: OneForEach<Samples, Resamples>, options: { axis: -1 }]
) => StatisticResult<Data>;

/** Gets one resample of one slice of each sample. */
export type PlainStatistic<Samples extends SampleList> = (
  ...samples: OneForEach<Samples, number[]>
) => StatisticResult<number>;

/** The statistic that goes with the samples and the options of a call. */
export type ResampledStatistic<Samples extends SampleList, Options> =
  OptionOr<Options, 'vectorized', true> extends false
    ? PlainStatistic<Samples>
    : VectorizedStatistic<Samples, ByPath<ArraysIn<AllTogether<Samples>, Options>, NDArray>>;

/** A float64 host value for each slice of the samples. */
export type PerResampledSlice<Samples extends SampleList, Options> = PerSlice<
  Samples[number],
  Options
>;

export interface ResampledTestResult<Value = number> extends TestResult<Value> {
  /** The statistic of each resample, along the first axis. */
  readonly nullDistribution: NDArray;
}
