import { allocate } from '#kernels/storage.js';
import type { Call } from '#core/call.js';
import { perRow } from '#core/per-row.js';
import type { Random } from '#core/random.js';
import type { Features } from './features.js';
import { Table } from './table.js';

/** The value with this ordinal in a batch goes to this slot. */
type Pick = readonly [ordinal: number, slot: number];

/** A uniform sample of one feature's values, by Li's Algorithm L (1994), which skips ahead. */
class Reservoir {
  readonly values: number[] = [];
  private seen = 0;
  private next = 0;
  /** The greatest of the random keys that the sample's values would have. */
  private threshold = 1;

  constructor(
    private readonly capacity: number,
    private readonly random: Random,
  ) {}

  /** Chooses among the next `count` values. */
  choose(count: number): Pick[] {
    const { capacity, random } = this;
    const picks: Pick[] = [];
    while (this.next < this.seen + count) {
      picks.push([
        this.next - this.seen,
        this.next < capacity ? this.next : random.below(capacity),
      ]);
      if (++this.next >= capacity) {
        this.threshold *= random.uniform() ** (1 / capacity);
        this.next += Math.floor(Math.log(random.uniform()) / Math.log1p(-this.threshold));
      }
    }
    this.seen += count;
    return picks;
  }
}

/** Up to `capacity` values of each feature, drawn uniformly from those that are not missing. */
export class Subsample {
  private readonly reservoirs: Reservoir[] = [];

  constructor(
    private readonly capacity: number,
    private readonly random: Random,
  ) {}

  /** Only the chosen values come off the device. */
  async add(table: Table): Promise<void> {
    const picks = Array.from(await table.counts(), (count, feature) => {
      this.reservoirs[feature] ??= new Reservoir(this.capacity, this.random);
      return this.reservoirs[feature].choose(count);
    });
    const width = picks.reduce((most, { length }) => Math.max(most, length), 0);
    if (width === 0) {
      return;
    }
    const ordinals = new Float64Array(picks.length * width);
    picks.forEach((list, feature) =>
      list.forEach(([ordinal], i) => (ordinals[feature * width + i] = ordinal)),
    );
    const { sample } = table;
    const positions = sample.fill(0, 1).cumsum().countUpTo(perRow(ordinals, width));
    const { chosen } = await table.batch.read({ chosen: sample.values.take(positions) });
    picks.forEach((list, feature) => {
      const { values } = this.reservoirs[feature];
      list.forEach(([, slot], i) => (values[slot] = chosen[feature * width + i]));
    });
  }

  /** The sample on the host, with NaN below the features that have fewer values. */
  toTable(call: Call, features: Features): Table {
    const rows = this.reservoirs.reduce((most, { values }) => Math.max(most, values.length), 1);
    const data = call.guard(() => allocate('float64', rows * features.count)).fill(NaN);
    this.reservoirs.forEach(({ values }, feature) =>
      values.forEach((value, row) => (data[row * features.count + feature] = value)),
    );
    return new Table(call, 'x', { data, shape: [rows, features.count] }, features);
  }
}
