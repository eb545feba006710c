import { Batch, type BatchSettings } from '#core/batch.js';
import { show, type Call } from '#core/call.js';
import { concatAll } from '#core/columns.js';
import { listOf, optionalArray, type Rule } from '#core/options.js';
import { Sample } from '#core/sample.js';
import { reductionSchema } from '#core/slicing.js';
import type { Axis } from '#core/types.js';

export function samplesSchema(
  defaultAxis: Axis = 0,
): ReturnType<typeof reductionSchema> & { masks: Rule<readonly unknown[] | undefined> } {
  const masks = listOf(optionalArray()).or(undefined);
  return { ...reductionSchema(defaultAxis), masks };
}

/** The entries of a `samples` argument, under the names that error messages give them. */
export function nameSamples(call: Call, samples: unknown, least: number): Record<string, unknown> {
  if (!Array.isArray(samples) || samples.length < least) {
    throw call.error(
      `samples must be a list of at least ${least} samples, but is ${show(samples)}`,
    );
  }
  // A flat list would otherwise pass for many samples of one value.
  const flat = samples.findIndex((sample) => typeof sample === 'number' || sample === undefined);
  if (flat >= 0) {
    throw call.error(`samples[${flat}] must be an array, but is ${show(samples[flat])}`);
  }
  return Object.fromEntries(Array.from(samples, (sample, i) => [`samples[${i}]`, sample]));
}

/** Independent samples: each is masked, and has its NaNs omitted, by itself. */
export function independentBatch(
  call: Call,
  samples: Record<string, unknown>,
  settings: BatchSettings & { masks?: readonly unknown[] },
): Batch {
  const { mask, masks } = settings;
  const entries = Object.entries(samples);
  if (masks && (masks.length !== entries.length || (mask !== undefined && mask !== null))) {
    throw call.error(
      `masks must have one entry for each of the ${entries.length} samples, and excludes mask`,
    );
  }
  return new Batch(
    call,
    entries.map(([name, sample], i) => ({ arrays: { [name]: sample }, mask: masks?.[i] })),
    settings,
  );
}

/** The entries of several samples as one. */
export function pool(samples: readonly Sample[]): Sample {
  const values = concatAll(samples.map((sample) => sample.values));
  const partial = samples.some(({ included }) => included);
  return new Sample(
    values,
    partial ? concatAll(samples.map((sample) => sample.fill(0, 1))) : undefined,
  );
}
