import type { Call } from '#core/call.js';
import { number, oneOf, readOptions, type Rule } from '#core/options.js';
import type { ReductionOptions } from '#core/slicing.js';
import type { Data } from '#core/types.js';

export type Alternative = 'two-sided' | 'less' | 'greater';

export interface AlternativeOptions {
  /** The alternative hypothesis; `'two-sided'` by default. */
  alternative?: Alternative;
}

/** The options of a test on independent samples, which may differ in length. */
export interface SamplesOptions extends ReductionOptions {
  /** A mask for each sample, in place of the `mask` that they would share; `null` for none. */
  masks?: readonly (Data | null)[];
}

export function alternativeRule(): Rule<Alternative> {
  return oneOf<Alternative>(['two-sided', 'less', 'greater']).or('two-sided');
}

export function confidenceLevelRule(): Rule<number> {
  return number(0, 1).or(0.95);
}

/** Reads the options of a result's `confidenceInterval`. */
export function readConfidenceLevel(call: Call, options: unknown): number {
  return readOptions(call, options, { confidenceLevel: confidenceLevelRule() }).confidenceLevel;
}
