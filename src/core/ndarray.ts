import { tensor } from '@tensorflow/tfjs-core';
import { Call, show } from './call.js';
import { namesOf, withNames } from './column-names.js';
import { formatArray } from './format.js';
import { makeIndexable } from './indexing.js';
import { checkBackend, leadingShape, toHostArray, toNumber } from './input.js';
import { fromJsonNumber, parseJson, toJsonNumber, type JsonNumber } from './json.js';
import { isListOf } from './list.js';
import { callback, Rule } from './options.js';
import type { RankOfShape, TensorOfRank } from './rank-types.js';
import { rearrangeHost } from './rearrange.js';
import { completeShape, findColumn, readAxisOrder, readLine } from './reshaping.js';
import {
  evenlySpaced,
  readShape,
  stepsBetween,
  allocateFor,
  type LinspaceOptions,
} from './sequences.js';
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

/** What indexing or iterating over an array of the given rank yields. */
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
 * const table = NDArray.arange(1, 5).reshape(2, 2);
 * table.get(1, 0); // 3
 * table[1][0]; // 3
 * table.column(1); // [2, 4]
 * table.toArray(); // [[1, 2], [3, 4]]
 * ```
 */
export class NDArray<Rank extends number = number> {
  readonly data: Float64Array;
  readonly shape: readonly number[] & { readonly length: Rank };
  /** As in nested lists: a number of a vector, a row of a matrix, and `undefined` beyond the end. */
  readonly [index: number]: Row<Rank>;

  static {
    makeIndexable('NDArray', this.prototype as NDArray, (array, index) =>
      index < array.length ? array.item(index) : undefined,
    );
  }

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

  /**
   * From `start`, or 0, up to but not including `stop`, in steps of `step`, or 1. With a fractional
   * step, rounding decides whether a value at the very end is included: prefer `linspace`.
   *
   * @example
   * ```ts
   * NDArray.arange(3); // [0, 1, 2]
   * NDArray.arange(10, 0, -4); // [10, 6, 2]
   * ```
   */
  static arange(stop: number): NDArray<1>;
  static arange(start: number, stop: number, step?: number): NDArray<1>;
  static arange(first: number, second?: number, step: number = 1): NDArray<1> {
    const [start, stop] = second === undefined ? [0, first] : [first, second];
    return new NDArray(stepsBetween(new Call('NDArray.arange'), { start, stop, step }));
  }

  /**
   * Evenly spaced values from `start` to `stop`. A number in place of the options is `num`.
   *
   * @example
   * ```ts
   * NDArray.linspace(0, 1, 3); // [0, 0.5, 1]
   * NDArray.linspace(0, 1, { num: 2, endpoint: false }); // [0, 0.5]
   * ```
   */
  static linspace(start: number, stop: number, options?: number | LinspaceOptions): NDArray<1> {
    return new NDArray(evenlySpaced(new Call('NDArray.linspace'), { start, stop }, options));
  }

  /** Zeros in the given shape, or in a vector of the given length. */
  static zeros<const Lengths extends number | readonly number[]>(
    shape: Lengths,
  ): NDArray<RankOfShape<Lengths>>;
  static zeros(shape: unknown, ...stray: unknown[]): NDArray {
    const call = new Call('NDArray.zeros');
    if (stray.length > 0) {
      throw call.error('it takes one argument; give the lengths as one list');
    }
    return filled(call, shape, 0);
  }

  /** One value throughout the given shape, or a vector of the given length. */
  static full<const Lengths extends number | readonly number[]>(
    shape: Lengths,
    value: number,
  ): NDArray<RankOfShape<Lengths>> {
    return filled(new Call('NDArray.full'), shape, value);
  }

  /** The length of the first axis. `data.length` counts all the values. */
  get length(): number {
    return this.shape[0] ?? 1;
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

  /** A row of a matrix, which shares its data. A negative index counts from the end. */
  row(index: number): NDArray<1> {
    return this.item(readLine(new Call('NDArray.row'), this.shape, 0, index)) as NDArray<1>;
  }

  /** A copy of a column of a matrix. One from `fromRecords` also knows its columns by name. */
  column(index: number | string): NDArray<1> {
    const call = new Call('NDArray.column');
    const names = namesOf(this);
    const given = typeof index === 'string' ? findColumn(call, names, index) : index;
    const at = readLine(call, this.shape, 1, given);
    const [rows, cols] = this.shape;
    return new NDArray(new Float64Array(rows).map((_, row) => this.data[row * cols + at]));
  }

  /** A copy with the axes reversed, or in the given order. */
  transpose(axes?: readonly number[]): NDArray<Rank> {
    const order = readAxisOrder(new Call('NDArray.transpose'), this.shape.length, axes);
    const { data, shape } =
      order.length === 0 ? this.map(Number) : rearrangeHost(this, this.shape, order);
    return new NDArray(data, shape as typeof this.shape);
  }

  /** The same data in another shape, given as a list or one length after another. One may be -1. */
  reshape<const Lengths extends readonly number[]>(shape: Lengths): NDArray<Lengths['length']>;
  reshape<Lengths extends number[]>(...shape: Lengths): NDArray<Lengths['length']>;
  reshape(...given: unknown[]): NDArray {
    const shape = given.length === 1 && Array.isArray(given[0]) ? (given[0] as unknown) : given;
    return new NDArray(
      this.data,
      completeShape(new Call('NDArray.reshape'), shape, this.data.length),
    );
  }

  /** A function of each value, in the same shape whatever the rank. `index` is the position in `data`. */
  map(convert: (value: number, index: number) => number | boolean): NDArray<Rank> {
    const call = new Call('NDArray.map');
    callback().read(call, 'convert', convert);
    const data = this.data.map((value, index) => {
      const result: unknown = convert(value, index);
      const number = result === undefined ? undefined : toNumber(result);
      if (number === undefined) {
        throw call.error(
          `convert must return a number, but gives ${show(result)} for ${value}; ` +
            'map toArray() to get anything else',
        );
      }
      return number;
    });
    return withNames(new NDArray(data, this.shape), namesOf(this));
  }

  /** The values as nested lists. */
  toArray(): NestedList<Rank> {
    return this.nest((value) => value);
  }

  /** The values as a new float32 tensor on the active backend. */
  toTensor(): TensorOfRank<Rank> {
    checkBackend(new Call('NDArray.toTensor'));
    const values = tensor(new Float32Array(this.data), [...this.shape]);
    return withNames(values, namesOf(this)) as TensorOfRank<Rank>;
  }

  /** Nested lists, with `null` for NaN and strings for the infinities. `fromJSON` reads them. */
  toJSON(): NestedList<Rank, JsonNumber> {
    return this.nest(toJsonNumber);
  }

  /** Steps along the first axis: numbers for a vector, rows for a matrix. */
  *[Symbol.iterator](): IterableIterator<Row<Rank>> {
    for (let i = 0; i < this.length; i++) {
      yield this.item(i) as Row<Rank>;
    }
  }

  /** The shape and the values, abridged if there are many. */
  toString(): string {
    return `NDArray ${showShape(this.shape)}\n${formatArray(this.data, this.shape)}`;
  }

  private item(index: number): number | NDArray {
    if (this.shape.length <= 1) {
      return this.data[index];
    }
    const rest = this.shape.slice(1);
    const step = sizeOf(rest);
    const part = new NDArray(this.data.subarray(index * step, (index + 1) * step), rest);
    return withNames(part, namesOf(this));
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

function filled<Rank extends number>(call: Call, shape: unknown, value: unknown): NDArray<Rank> {
  const lengths = readShape(call, shape);
  const entry = new Rule<number>('a number', (given) => typeof given === 'number');
  const data = allocateFor(call, lengths).fill(entry.read(call, 'value', value));
  return new NDArray(data, lengths) as NDArray<Rank>;
}
