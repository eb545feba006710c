// Samples drawn under a null hypothesis.
import { show, type Call } from '#core/call.js';
import type { Path } from '#core/evaluate.js';
import type { HostArray, Input } from '#core/input.js';
import { onPath } from '#core/kernel.js';
import type { Random } from '#core/random.js';
import { sameShape, showShape } from '#core/shape.js';
import type { Data } from '#core/types.js';
import type { Supply } from './evaluator.js';
import { readReturned, withResultOf } from './scope.js';

/** Gives random values of shape `size`, and the same ones for the same `seed`. */
export type RandomValues = (options: {
  size: [resamples: number, length: number];
  seed: number;
}) => Data | PromiseLike<Data>;

/** A distribution, or a function that draws from one. */
export type NullSampler = { readonly rvs: RandomValues } | RandomValues;

function readSampler(call: Call, sampler: unknown): RandomValues {
  if (typeof sampler === 'function') {
    return sampler as RandomValues;
  }
  const distribution = sampler as { rvs: RandomValues } | null | undefined;
  if (typeof distribution?.rvs !== 'function') {
    throw call.error(
      `rvs must be a distribution, a function or a list of those, but has ${show(sampler)}`,
    );
  }
  return (options) => distribution.rvs(options);
}

/** One sampler or a list of them, as a list. */
export function readSamplers(call: Call, rvs: unknown): RandomValues[] {
  return Array.from(Array.isArray(rvs) ? rvs : [rvs], (sampler) => readSampler(call, sampler));
}

/** Samples of the given lengths from the null hypothesis, on the path of the data. */
export function simulate(
  call: Call,
  samplers: readonly RandomValues[],
  lengths: readonly number[],
  { path, count, random }: { path: Path; count: number; random: Random },
): Supply {
  async function next(resamples: number): Promise<Input[]> {
    const samples: HostArray[] = [];
    for (const [j, sampler] of samplers.entries()) {
      const values = await withResultOf(
        // Other libraries' generators, such as those of tfjs, take seeds of 31 bits.
        () => sampler({ size: [resamples, lengths[j]], seed: 1 + random.below(2 ** 31 - 1) }),
        (value) => readReturned(call, 'rvs', value),
      );
      if (!sameShape(values.shape, [resamples, lengths[j]])) {
        throw call.error(
          `rvs must give the size that it is asked for, ${showShape([resamples, lengths[j]])}, ` +
            `but gave shape ${showShape(values.shape)}`,
        );
      }
      samples.push(values);
    }
    return samples.map((sample) => onPath(path, sample));
  }
  return { count, size: lengths.reduce((a, b) => a + b), next };
}
