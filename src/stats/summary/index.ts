export {
  binnedStatistic,
  type BinnedStatisticOptions,
  type BinnedStatisticResult,
} from './binned-statistic.js';
export type { BinRule } from './bins/rules.js';
export {
  circmean,
  circstd,
  circvar,
  type CircstdOptions,
  type CircularOptions,
} from './circular.js';
export {
  corrcoef,
  cov,
  type CorrcoefOptions,
  type CovOptions,
  type VariableMatrix,
} from './covariance.js';
export { describe, type DescribeOptions, type DescribeResult } from './describe.js';
export {
  energyDistance,
  wassersteinDistance,
  type DistributionDistanceOptions,
} from './distances.js';
export {
  ecdf,
  type EcdfIntervalOptions,
  type EcdfOptions,
  type EcdfResult,
  type EmpiricalDistributionFunction,
  type StepFunction,
} from './ecdf.js';
export { entropy, type EntropyOptions } from './entropy.js';
export type { QuantileMethod } from './formulas/quantiles.js';
export type { RankMethod } from './formulas/ranks.js';
export {
  cumfreq,
  histogram,
  relfreq,
  type CumfreqResult,
  type FrequencyOptions,
  type HistogramOptions,
  type HistogramResult,
  type RelfreqResult,
} from './histogram.js';
export {
  gaussianKde,
  type BandwidthMethod,
  type GaussianKde,
  type GaussianKdeOptions,
  type KdeResampleOptions,
} from './kde/gaussian-kde.js';
export {
  tmax,
  tmean,
  tmin,
  tsem,
  tstd,
  tvar,
  type TmaxOptions,
  type TmeanOptions,
  type TminOptions,
  type TrimmedSpreadOptions,
} from './limited.js';
export { gmean, hmean, mean, pmean, type MeanOptions } from './means.js';
export {
  kurtosis,
  moment,
  skew,
  type KurtosisOptions,
  type MomentOptions,
  type SkewOptions,
} from './moments.js';
export { obrientransform } from './obrientransform.js';
export {
  percentileofscore,
  scoreatpercentile,
  type PercentileofscoreOptions,
  type ScoreatpercentileOptions,
} from './percentiles.js';
export { quantile, type QuantileOptions, type Quantiles } from './quantile.js';
export { mode, rankdata, tiecorrect, type ModeResult, type RankdataOptions } from './ranks.js';
export type { MappedOrFlat, Resized, Stacked } from './results.js';
export {
  iqr,
  median,
  medianAbsDeviation,
  type IqrOptions,
  type MedianAbsDeviationOptions,
} from './robust.js';
export { gzscore, zmap, zscore, type ZscoreOptions } from './scores.js';
export { sigmaclip, type SigmaclipOptions, type SigmaclipResult } from './sigmaclip.js';
export { gstd, sem, std, variance, variation, type SpreadOptions } from './spread.js';
export {
  trim1,
  trimboth,
  trimMean,
  winsorize,
  type Trim1Options,
  type WinsorizeOptions,
} from './trimmed.js';
