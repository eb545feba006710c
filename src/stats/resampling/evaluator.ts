import { allocate } from '#kernels/storage.js';
import { show, type Call } from '#core/call.js';
import { publish } from '#core/evaluate.js';
import { isTensor, type HostArray, type Input } from '#core/input.js';
import { callback } from '#core/options.js';
import type { Progress } from '#core/progress.js';
import { sameShape, showShape, sizeOf, type Shape } from '#core/shape.js';
import { mean } from '../summary/means.js';
import { median } from '../summary/robust.js';
import { std, variance } from '../summary/spread.js';
import { gather, reusedStorage } from './gather.js';
import type { ResamplingSettings } from './options.js';
import { inOrder, type Resamples } from './resamples.js';
import { readReturned, statisticOf, withResultOf } from './scope.js';
import { release, type Block } from './slices.js';

/** The values in a batch. Plain functions are slower, and should give way as often. */
const BATCH_VALUES = { vectorized: 2 ** 20, plain: 2 ** 16 };

/** Whether a statistic is known to be done with its input when it returns. A user's own may keep it. */
function keepsNoInput(statistic: unknown): boolean {
  return [mean, median, std, variance].some((known) => known === statistic);
}

/** Resampled data, a batch at a time. */
export interface Supply {
  readonly count: number;
  /** The number of values in one resample, over all slices and samples. */
  readonly size: number;
  /** The next `count` resamples of each sample, `[…slices, count, length]`, for the caller to own. */
  next(count: number): Input[] | Promise<Input[]>;
}

/** Applies the user's statistic to resamples. Results are `[…values of the statistic, resamples]`. */
export class Evaluator {
  /** The spacing of the numbers that the statistic has been seen to work in, relative to 1. */
  epsilon = Number.EPSILON;
  private readonly statistic: (...args: unknown[]) => unknown;

  constructor(
    private readonly call: Call,
    statistic: unknown,
    private readonly settings: Pick<ResamplingSettings, 'batch' | 'vectorized'>,
  ) {
    this.statistic = callback<typeof this.statistic>().read(call, 'statistic', statistic);
  }

  /** The statistic of the samples as they are. */
  observe(block: Block, samples = block.columns.length): Promise<HostArray> {
    return this.apply(gather(this.call, block, inOrder(block.columns.slice(0, samples)), 1), 1);
  }

  /** The statistic of resamples of a block, which must have the shape of the `observed` one. */
  resample(
    block: Block,
    resamples: Resamples,
    observed: HostArray,
    progress: Progress,
  ): Promise<HostArray> {
    const storage = keepsNoInput(this.statistic) ? reusedStorage() : undefined;
    const supply = {
      count: resamples.count,
      size: sizeOf(block.shape) * resamples.lengths.reduce((a, b) => a + b),
      next: (count: number) => gather(this.call, block, resamples, count, storage),
    };
    return this.distribution(supply, observed.shape.slice(0, -1), progress);
  }

  /** The statistic of everything in a supply. One resample must give it the given shape. */
  async distribution(supply: Supply, shape: Shape, progress: Progress): Promise<HostArray> {
    const { call, settings } = this;
    const budget = BATCH_VALUES[settings.vectorized ? 'vectorized' : 'plain'];
    const step = settings.batch ?? Math.ceil(budget / supply.size);
    const rows = sizeOf(shape);
    const data = call.guard(() => allocate('float64', rows * supply.count));
    for (let done = 0; done < supply.count; done += step) {
      const count = Math.min(step, supply.count - done);
      const values = await this.apply(await supply.next(count), count);
      if (!sameShape(values.shape, [...shape, count])) {
        throw call.error(
          `statistic must give shape ${showShape([...shape, count])} for ${count} resamples, ` +
            `but gave ${showShape(values.shape)}; it has to reduce the last axis alone`,
        );
      }
      for (let row = 0; row < rows; row++) {
        data.set(values.data.subarray(row * count, (row + 1) * count), row * supply.count + done);
      }
      await progress.report((done + count) / supply.count);
    }
    return { data, shape: [...shape, supply.count] };
  }

  /** Disposes the samples. */
  private async apply(samples: readonly Input[], count: number): Promise<HostArray> {
    try {
      return this.settings.vectorized
        ? await this.applyAtOnce(samples, count)
        : await this.applyToEach(samples as HostArray[]);
    } finally {
      release(...samples);
    }
  }

  private async applyAtOnce(samples: readonly Input[], count: number): Promise<HostArray> {
    const values = await withResultOf(
      () => this.statistic(...samples.map(publish), { axis: -1 }),
      (result) => {
        const value = statisticOf(result);
        if (isTensor(value) || samples.some(isTensor)) {
          this.epsilon = 2 ** -23;
        }
        return readReturned(this.call, 'statistic', value);
      },
    );
    if (values.shape.at(-1) !== count) {
      throw this.call.error(
        `statistic must reduce the last axis alone, but gave shape ${showShape(values.shape)} for ` +
          `${showShape(samples[0].shape)}; for a function of plain lists, pass vectorized: false`,
      );
    }
    return values;
  }

  private async applyToEach(samples: readonly HostArray[]): Promise<HostArray> {
    const shape = samples[0].shape.slice(0, -1);
    const data = new Float64Array(sizeOf(shape));
    for (let i = 0; i < data.length; i++) {
      const lists = samples.map((sample) => listAt(sample, i));
      data[i] = await withResultOf(
        () => this.statistic(...lists),
        (result) => this.readNumber(statisticOf(result)),
      );
    }
    return { data, shape };
  }

  private readNumber(value: unknown): number {
    if (typeof value !== 'number') {
      throw this.call.error(
        `statistic must return a number when vectorized is false, but returned ${show(value)}`,
      );
    }
    return value;
  }
}

/** The values along the last axis of an array, at a place counted over the other axes. */
export function rowAt({ data, shape }: HostArray, row: number): Float64Array {
  const length = shape[shape.length - 1];
  return data.subarray(row * length, (row + 1) * length);
}

function listAt(array: HostArray, row: number): number[] {
  return Array.from(rowAt(array, row));
}
