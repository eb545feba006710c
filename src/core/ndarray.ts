import { tensor, type Tensor } from '@tensorflow/tfjs-core';
import { Call, show } from './call.js';
import { formatArray } from './format.js';
import { checkBackend, leadingShape, toHostArray } from './input.js';
import { fromJsonNumber, parseJson, toJsonNumber, type JsonNumber } from './json.js';
import { isListOf } from './list.js';
import { checkShape, showShape, sizeOf } from './shape.js';

/** Lists of `Entry` nested `Rank` deep. */
export type NestedList<Rank, Entry = number> = Rank extends 1
  ? Entry[]
  : Rank extends 2
    ? Entry[][]
    : Rank extends 3
      ? Entry[][][]
      : Rank extends 4
        ? Entry[][][][]
        : AnyList<Entry>;
export type AnyList<Entry> = (Entry | AnyList<Entry>)[];

/** What iterating over an array of the given rank yields. */
export type Row<Rank> = Rank extends 1
  ? number
  : Rank extends 2
    ? NDArray<1>
    : Rank extends 3
      ? NDArray<2>
      : number | NDArray;

/**
 * A read-only array of float64 values in row-major order: what functions return for host input.
 *
 * @example
 * ```ts
 * const table = new NDArray([1, 2, 3, 4], [2, 2]);
 * table.get(1, 0); // 3
 * table.toArray(); // [[1, 2], [3, 4]]
 * ```
 */
export class NDArray<Rank extends number = number> {
  readonly data: Float64Array;
  readonly shape: readonly number[] & { readonly length: Rank };

  /** A `Float64Array` is held as it is, not copied. The shape defaults to one axis. */
  constructor(
    data: Float64Array | readonly number[],
    shape?: readonly number[] & { readonly length: Rank },
  ) {
    const call = new Call('NDArray');
    const isList = isListOf(data, (value) => typeof value === 'number');
    if (!isList && Object.prototype.toString.call(data) !== '[object Float64Array]') {
      throw call.error(
        `data must be a Float64Array or a flat list of numbers, but is ${show(data)}`,
      );
    }
    const lengths: readonly number[] = shape ?? [data.length];
    checkShape(call, 'shape', lengths, data.length);
    this.data = isList ? Float64Array.from(data) : (data as Float64Array);
    this.shape = Object.freeze([...lengths]) as typeof this.shape;
  }

  /**
   * Reads what `toJSON` wrote, parsed or as text. Lists cannot tell the lengths that follow a 0, so
   * shape `[0, 3]` comes back as `[0]`.
   *
   * @example
   * ```ts
   * NDArray.fromJSON('[[1, null], [2, "-Infinity"]]').get(1, 1); // -Infinity
   * ```
   */
  static fromJSON(json: unknown): NDArray {
    const call = new Call('NDArray.fromJSON');
    const lists = parseJson(call, fromJsonNumber(json));
    const revive = (value: unknown, depth: number): unknown =>
      depth > 0 && isListOf(value, () => true)
        ? value.map((item) => revive(item, depth - 1))
        : fromJsonNumber(value);
    const rank = leadingShape(call, 'json', lists).length;
    const { data, shape } = toHostArray(call, 'json', revive(lists, rank));
    return new NDArray(data, shape);
  }

  /** The entry at one index for each axis. Negative indices count from the end. */
  get(...index: number[]): number {
    const inRange = (at: number, axis: number): boolean =>
      Number.isInteger(at) && at >= -this.shape[axis] && at < this.shape[axis];
    if (index.length !== this.shape.length || !index.every(inRange)) {
      throw new Call('NDArray.get').error(
        `index ${show(index)} is outside shape ${showShape(this.shape)}`,
      );
    }
    return this.data[
      index.reduce(
        (offset, at, axis) => offset * this.shape[axis] + (at < 0 ? at + this.shape[axis] : at),
        0,
      )
    ];
  }

  /** The values as nested lists. */
  toArray(): NestedList<Rank> {
    return this.nest((value) => value);
  }

  /** The values as a new float32 tensor on the active backend. */
  toTensor(): Tensor {
    checkBackend(new Call('NDArray.toTensor'));
    return tensor(new Float32Array(this.data), [...this.shape]);
  }

  /** Nested lists, with `null` for NaN and strings for the infinities. `fromJSON` reads them. */
  toJSON(): NestedList<Rank, JsonNumber> {
    return this.nest(toJsonNumber);
  }

  /** Steps along the first axis: numbers for a vector, rows for a matrix. */
  *[Symbol.iterator](): IterableIterator<Row<Rank>> {
    const [length = 1, ...rest] = this.shape;
    const step = sizeOf(rest);
    for (let i = 0; i < length; i++) {
      const item =
        rest.length === 0
          ? this.data[i]
          : new NDArray(this.data.subarray(i * step, (i + 1) * step), rest);
      yield item as Row<Rank>;
    }
  }

  /** The shape and the values, abridged if there are many. */
  toString(): string {
    return `NDArray ${showShape(this.shape)}\n${formatArray(this.data, this.shape)}`;
  }

  private nest<Entry>(convert: (value: number) => Entry): NestedList<Rank, Entry> {
    let next = 0;
    const build = (axis: number): unknown =>
      axis === this.shape.length
        ? convert(this.data[next++])
        : Array.from({ length: this.shape[axis] }, () => build(axis + 1));
    return build(0) as NestedList<Rank, Entry>;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}
