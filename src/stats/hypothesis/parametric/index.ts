export { adjustPvalues, falseDiscoveryControl } from './adjust.js';
export type { AdjustedPvalues, AdjustPvaluesOptions, FalseDiscoveryOptions } from './adjust.js';
export { bartlett, fOneway, levene } from './anova.js';
export type { FOnewayOptions, LeveneOptions } from './anova.js';
export { combinePvalues } from './combine.js';
export type { CombineMethod, CombinePvaluesOptions } from './combine.js';
export { linregress, pearsonr, pointbiserialr } from './correlation.js';
export type {
  LinregressOptions,
  LinregressResult,
  PearsonOptions,
  PointbiserialrOptions,
  PearsonResult,
} from './correlation.js';
export type { TtestResult } from './student.js';
export { ttest1samp, ttestInd, ttestIndFromStats, ttestRel } from './ttest.js';
export type { TtestIndFromStatsOptions, TtestIndOptions, TtestOptions } from './ttest.js';
export { dunnett } from './comparisons/dunnett.js';
export type { DunnettOptions, DunnettResult } from './comparisons/dunnett.js';
export type { PerComparison } from './comparisons/family.js';
export { tukeyHsd } from './comparisons/tukey.js';
export type { TukeyHsdOptions, TukeyHsdResult } from './comparisons/tukey.js';
