import type { Expr } from '#kernels/formula/expr.js';
import { Batch, type BatchSettings } from './batch.js';
import type { Call } from './call.js';
import type { Sample } from './sample.js';

// `Result` is the public function's own return type, which follows from its argument types.

/** A statistic of one sample, with the sample's weights or pair as further arguments. */
export type Statistic = (sample: Sample, batch: Batch, ...companions: Expr[]) => Expr;

/** Computes one value for each slice. `arrays` are a sample and its companions, by name. */
export function reduceSlices<Result>(
  call: Call,
  arrays: Record<string, unknown>,
  settings: BatchSettings,
  statistic: Statistic,
): Result {
  const batch = new Batch(call, [{ arrays }], settings);
  const [sample] = batch.samples;
  const expr = statistic(sample, batch, ...batch.companions[0]);
  if (sample.included || sample.length === 0) {
    batch.warnIf(sample.count.eq(0), 'a slice has no observations, so its result is NaN');
  }
  return batch.compute({ result: batch.reduced(expr) }).result as Result;
}

/** Computes one value for each entry, from the entry and its slice. */
export function mapSlices<Result>(
  call: Call,
  arrays: Record<string, unknown>,
  settings: BatchSettings,
  statistic: Statistic,
): Result {
  const batch = new Batch(call, [{ arrays }], settings);
  const expr = statistic(batch.samples[0], batch, ...batch.companions[0]);
  return batch.compute({ result: batch.mapped(expr) }).result as Result;
}

/** `{ weights }`, or nothing where the option is absent, to spread among a sample's arrays. */
export function weightsIfAny(weights: unknown): { weights?: unknown } {
  return weights === undefined || weights === null ? {} : { weights };
}
