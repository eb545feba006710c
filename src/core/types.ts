import type { Tensor } from '@tensorflow/tfjs-core';
import type { NDArray } from './ndarray.js';

/** `null` and `undefined` are NaN, booleans are 0 and 1, and a bigint must be exact as a number. */
export type Scalar = number | boolean | bigint | null | undefined;

export type TypedArray =
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | BigInt64Array
  | BigUint64Array;

/** An Apache Arrow `Vector` of integers, floats or booleans. Its nulls are NaN. */
export interface ArrowVector extends Iterable<unknown> {
  readonly type: { readonly typeId: number };
  readonly data: readonly unknown[];
  readonly length: number;
}

/** An Apache Arrow `Table` or `RecordBatch` of such columns, read as `[rows, columns]`. */
export interface ArrowTable {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly numRows: number;
  getChildAt(index: number): unknown;
}

/** A scalar, or lists of equal length nested to any depth. */
export type Nested = Scalar | TypedArray | NDArray | ArrowVector | ArrowTable | readonly Nested[];

/** Values in row-major order, with their shape. */
export interface ShapedData {
  readonly data: TypedArray | readonly Scalar[];
  readonly shape: readonly number[];
}

/** Input that is computed in float64 on the host. */
export type HostData = Nested | ShapedData;

/** Any array input. One tensor among a call's arguments sends it to the active tfjs backend. */
export type Data = HostData | Tensor;

/** An axis, several axes, or `null` for all. Negative axes count from the end. */
export type Axis = number | readonly number[] | null;

/** No options. */
export type None = Record<never, never>;

/** Options `Given` as written at the call, so that the result type can follow them, with no stray key. */
export type Exactly<Given, Allowed> = Given &
  Allowed &
  Record<Exclude<keyof Given, keyof Allowed>, never>;

type Plus1<Rank> = Rank extends 0 | 1 | 2 | 3 | 4 | 5 ? [1, 2, 3, 4, 5, 6][Rank] : number;
type Minus1<Rank> = Rank extends 0 | 1 | 2 | 3 | 4 | 5 | 6 ? [0, 0, 1, 2, 3, 4, 5][Rank] : number;
type Minus<Rank, Axes> = Axes extends readonly [unknown, ...infer Rest]
  ? Minus<Minus1<Rank>, Rest>
  : Axes extends readonly []
    ? Rank
    : number;
type Greatest<Ranks, Order = [6, 5, 4, 3, 2, 1]> = number extends Ranks
  ? number
  : Order extends [infer First, ...infer Rest]
    ? First extends Ranks
      ? First
      : Greatest<Ranks, Rest>
    : 0;

type RanksOf<D, Depth extends unknown[] = []> = Depth['length'] extends 7
  ? number
  : D extends NDArray<infer Rank>
    ? Rank
    : D extends TypedArray | ArrowVector
      ? 1
      : D extends ArrowTable
        ? 2
        : D extends readonly (infer Item)[]
          ? [Item] extends [never]
            ? 1
            : Plus1<RanksOf<Item, [...Depth, 0]>>
          : D extends { readonly shape: { readonly length: infer Rank } }
            ? Rank
            : 0;

/** The rank that a union of input types broadcasts to; `number` where the types do not tell. */
export type RankOf<D> = Extract<Greatest<RanksOf<D>>, number>;

/** A host result: a number at rank 0, and otherwise an `NDArray`. */
export type HostResult<Rank> = number extends Rank
  ? number | NDArray
  : Rank extends 0
    ? number
    : NDArray<Extract<Rank, number>>;

type IsAny<T> = 0 extends 1 & T ? true : false;

/** Whether every value of type `D` is a tensor. */
type IsTensor<D> =
  IsAny<D> extends true ? false : [D] extends [never] ? false : [D] extends [Tensor] ? true : false;

/** `Tensor` if any of the union `Inputs` is one, and otherwise `OnHost`. */
export type ByPath<Inputs, OnHost, OnDevice = Tensor> = Data extends Inputs
  ? OnHost | OnDevice
  : [Extract<Inputs, Tensor>] extends [never]
    ? OnHost
    : OnDevice;

/** The type of option `Key`, or `Default` where the call leaves it out. */
export type OptionOr<Options, Key extends string, Default> = Key extends keyof Options
  ? Exclude<Options[Key], undefined> | (undefined extends Options[Key] ? Default : never)
  : Default;

/** The arrays that a call broadcasts together: its arguments and any `weights`. */
type Broadcast<Inputs, Options> = Inputs | OptionOr<Options, 'weights', never>;

/** Every array in a call, the options included. An option that may be a tensor leaves the path open. */
export type ArraysIn<Inputs, Options> = true extends {
  [Key in keyof Options]: IsTensor<Options[Key]>;
}[keyof Options]
  ? Tensor
  : [Extract<Options[keyof Options], Tensor>] extends [never]
    ? Inputs
    : [Extract<Inputs, Tensor>] extends [never]
      ? Data
      : Inputs;

type AtLeast1<Rank> = Rank extends 0 ? 1 : Rank;

type RankAfter<Rank, A> = A extends null ? 0 : A extends number ? Minus1<Rank> : Minus<Rank, A>;

/** The host result of reducing `Inputs` along the axis in `Options`. */
export type HostReduced<Inputs, Options, DefaultAxis = 0> =
  OptionOr<Options, 'keepdims', false> extends infer Keepdims
    ? Keepdims extends true
      ? NDArray<AtLeast1<RankOf<Broadcast<Inputs, Options>>>>
      : HostResult<
          RankAfter<RankOf<Broadcast<Inputs, Options>>, OptionOr<Options, 'axis', DefaultAxis>>
        >
    : never;

/** The result of a reduction: a tensor for tensors, and otherwise a number or an `NDArray` by rank. */
export type Reduced<Inputs, Options, DefaultAxis = 0> = ByPath<
  ArraysIn<Inputs, Options>,
  HostReduced<Inputs, Options, DefaultAxis>
>;

/** A result with the shape of its input. */
export type Mapped<Inputs, Options = None> = ByPath<
  ArraysIn<Inputs, Options>,
  NDArray<AtLeast1<RankOf<Inputs>>>
>;

/** The result of a function that is applied to each entry of its broadcast inputs. */
export type Elementwise<Inputs> = ByPath<Inputs, HostResult<RankOf<Inputs>>>;
