import type { Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { show, type Call } from '#core/call.js';
import { holding } from '#core/hold.js';
import { toInput, type Input } from '#core/input.js';
import { perRow } from '#core/per-row.js';
import type { Sample } from '#core/sample.js';
import { showShape } from '#core/shape.js';
import { withMatrix } from './columns.js';
import { featuresOf, type Features } from './features.js';

/** Data to learn from, with one slice for each feature and NaN left out. */
export class Table {
  readonly batch: Batch;
  readonly sample: Sample;

  /** `missing` is a further value to leave out. */
  constructor(
    readonly call: Call,
    readonly name: string,
    readonly input: Input,
    readonly features: Features,
    missing: number = NaN,
  ) {
    const axis = input.shape.length === 1 ? 0 : [...input.shape.keys()].slice(0, -1);
    this.batch = new Batch(call, [{ arrays: { [name]: input } }], { axis, nanPolicy: 'omit' });
    const [sample] = this.batch.samples;
    this.sample = Number.isNaN(missing) ? sample : sample.keep(sample.values.eq(missing).not());
  }

  /** Runs `work` on data whose features lie along its last axis. A vector is one feature. */
  static async with<Result>(
    call: Call,
    name: string,
    data: unknown,
    work: (table: Table) => Promise<Result>,
  ): Promise<Result> {
    return withMatrix(call, name, data, (matrix) => {
      const input = toInput(call, name, matrix);
      const count = input.shape.length === 1 ? 1 : input.shape.at(-1);
      if (!count) {
        throw call.error(
          `${name} must be [samples, features], but has shape ${showShape(input.shape)}`,
        );
      }
      const features = featuresOf(matrix, count);
      return holding(input, (held) => work(new Table(call, name, held, features)));
    });
  }

  get rows(): number {
    return this.sample.length;
  }

  /** A column as errors name it. */
  describe(column: number): string {
    return `column ${show(this.features.names?.[column] ?? column)} of ${this.name}`;
  }

  without(missing: number): Table {
    return new Table(this.call, this.name, this.input, this.features, missing);
  }

  /** Brings values for each feature to the host, and throws if the data hold an infinity. */
  async readFinite<Key extends string>(
    exprs: Record<Key, Expr>,
  ): Promise<Record<Key, Float64Array>> {
    const { infinite, ...read } = await this.batch.read<Key | 'infinite'>({
      ...exprs,
      infinite: this.sample.any(this.sample.values.abs().eq(Infinity)),
    });
    const column = infinite.indexOf(1);
    if (column >= 0) {
      throw this.call.error(
        `${this.describe(column)} holds an infinity, but must be finite or NaN`,
      );
    }
    return read as Record<Key, Float64Array>;
  }

  /** How many values each feature has. They must be finite. */
  async counts(): Promise<Float64Array> {
    return (await this.readFinite({ count: this.sample.count })).count;
  }

  /**
   * For each feature, its values at `width` positions in sorted order, where `position` may be
   * fractional. The host interpolates, since float32 has too few digits under a large offset.
   */
  async sortedAt(
    width: number,
    position: (count: number, index: number) => number,
  ): Promise<Float64Array> {
    const counts = await this.counts();
    const positions = new Float64Array(counts.length * width).map((_, i) =>
      position(counts[Math.floor(i / width)], i % width),
    );
    const sorted = this.sample.sorted();
    const { below, above } = await this.batch.read({
      below: sorted.take(perRow(positions.map(Math.floor), width)),
      above: sorted.take(perRow(positions.map(Math.ceil), width)),
    });
    return below.map((low, i) => {
      const [high, fraction] = [above[i], positions[i] % 1];
      return high - low === Infinity
        ? (1 - fraction) * low + fraction * high
        : Math.min(low + fraction * (high - low), high);
    });
  }
}
