import {
  boolean,
  either,
  integer,
  nullable,
  oneOf,
  type Parsed,
  type Rule,
} from '#core/options.js';
import { progressSchema, type ProgressOptions } from '#core/progress.js';
import { seedRule } from '#core/random.js';
import { sliceSchema, type SliceOptions, type SliceSchema } from '#core/slicing.js';
import {
  alternativeRule,
  type Alternative,
  type AlternativeOptions,
  type SamplesOptions,
} from '../hypothesis/common/options.js';
import { samplesSchema } from '../hypothesis/common/samples.js';

export const DEFAULT_RESAMPLES = 9999;

/** The options that `bootstrap`, `permutationTest` and `monteCarloTest` share. */
export interface ResamplingOptions
  extends SliceOptions, Pick<SamplesOptions, 'masks'>, AlternativeOptions, ProgressOptions {
  /** 9999 by default. */
  nResamples?: number;
  /** How many resamples the statistic gets at a time; by default, about a million values' worth. */
  batch?: number | null;
  /** True by default. If false, the statistic gets one `number[]` for each sample, and no options. */
  vectorized?: boolean;
  /** The same seed gives the same resamples. */
  seed?: number;
}

type ResamplingSchema = SliceSchema &
  ReturnType<typeof progressSchema> & {
    masks: Rule<readonly unknown[] | undefined>;
    batch: Rule<number | null>;
    vectorized: Rule<boolean>;
    alternative: Rule<Alternative>;
    seed: Rule<number | undefined>;
  };

export type ResamplingSettings = Parsed<ResamplingSchema>;

export function resamplingSchema(): ResamplingSchema {
  return {
    ...sliceSchema(),
    masks: samplesSchema().masks,
    batch: nullable(integer(1)).or(null),
    vectorized: boolean().or(true),
    alternative: alternativeRule(),
    seed: seedRule(),
    ...progressSchema(),
  };
}

export function monteCarloCountRule(): Rule<number> {
  return integer(1).or(DEFAULT_RESAMPLES);
}

/** Infinity asks for every permutation. */
export function permutationCountRule(): Rule<number> {
  return either(integer(1), oneOf([Infinity])).or(DEFAULT_RESAMPLES);
}
