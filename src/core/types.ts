import type { Tensor } from '@tensorflow/tfjs-core';
import type { ArrowTable, ArrowVector } from './arrow.js';
import type { NDArray } from './ndarray.js';
import type { TensorOfRank } from './rank-types.js';

export type { ArrowTable, ArrowVector };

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

/** `Tensor` if a value of type `D` may be one. */
type TensorIn<D> = D extends Tensor ? Tensor : never;

type HostRanks<D> = [D] extends [never] ? 0 : RanksOf<Exclude<D, Tensor>>;
type Greater<A, B> = A extends unknown ? (B extends unknown ? Greatest<A | B> : never) : never;

/** One input that stands for several arguments: a tensor if one is, and else of their greatest rank. */
export type Together<A, B, C = never> = true extends IsTensor<A> | IsTensor<B> | IsTensor<C>
  ? Tensor
  : TensorIn<A | B | C> | HostResult<Greater<Greater<HostRanks<A>, HostRanks<B>>, HostRanks<C>>>;

/** Whether a list or an object has an entry that is certainly a tensor. */
type HasTensor<Entries, Keys extends keyof Entries> = true extends {
  [Key in keyof Entries]: IsTensor<Entries[Key]>;
}[Keys]
  ? true
  : false;

/** One input that stands for a list of samples, as far as the path goes. */
export type AllTogether<Samples extends readonly unknown[]> =
  HasTensor<Samples, number> extends true ? Tensor : Samples[number];

/** `OnDevice` for a tensor and `OnHost` for other input. Several arguments go in as `Together`. */
export type ByPath<Input, OnHost, OnDevice = Tensor> = Input extends Tensor ? OnDevice : OnHost;

/** The type of option `Key`, or `Default` where the call leaves it out. */
export type OptionOr<Options, Key extends string, Default> = Key extends keyof Options
  ? Exclude<Options[Key], undefined> | (undefined extends Options[Key] ? Default : never)
  : Default;

/** The arrays that a call broadcasts together: its arguments and any `weights`. */
type Broadcast<Inputs, Options> = Inputs | OptionOr<Options, 'weights', never>;

/** Every array in a call, the options included. An option that may be a tensor leaves the path open. */
export type ArraysIn<Inputs, Options> =
  HasTensor<Options, keyof Options> extends true
    ? Tensor
    : Inputs | TensorIn<Options[keyof Options]>;

type AtLeast1<Rank> = Rank extends 0 ? 1 : Rank;

type RankAfter<Rank, A> = A extends null ? 0 : A extends number ? Minus1<Rank> : Minus<Rank, A>;

/** Whether `A` is an axis that a vector lacks, so that reducing it must leave another. */
type ImpliesMatrix<A> =
  IsAny<A> extends true
    ? false
    : [A] extends [1 | 2 | 3 | 4 | 5 | -2 | -3 | -4 | -5 | -6]
      ? true
      : false;

type ResultAfter<Rank, A> = [number, ImpliesMatrix<A>] extends [Rank, true]
  ? NDArray
  : HostResult<RankAfter<Rank, A>>;

/** The host result of reducing `Inputs` along the axis in `Options`. */
export type HostReduced<Inputs, Options, DefaultAxis = 0> =
  OptionOr<Options, 'keepdims', false> extends infer Keepdims
    ? Keepdims extends true
      ? NDArray<AtLeast1<RankOf<Broadcast<Inputs, Options>>>>
      : ResultAfter<RankOf<Broadcast<Inputs, Options>>, OptionOr<Options, 'axis', DefaultAxis>>
    : never;

/** The result of a reduction: a tensor for tensors, and otherwise a number or an `NDArray` by rank. */
export type Reduced<Input, Options, DefaultAxis = 0> = Input extends unknown
  ? ByPath<ArraysIn<Input, Options>, HostReduced<Input, Options, DefaultAxis>>
  : never;

/** A new tensor of the same rank. */
type SameRank<Input> = Input extends Tensor ? TensorOfRank<RankOf<Input>> : Tensor;

/** A result with the shape of its input. */
export type Mapped<Input, Options = None> = Input extends unknown
  ? ByPath<ArraysIn<Input, Options>, NDArray<AtLeast1<RankOf<Input>>>, SameRank<Input>>
  : never;

/** The result of a function that is applied to each entry of its broadcast inputs. */
export type Elementwise<Input> = Input extends Tensor ? SameRank<Input> : HostResult<RankOf<Input>>;
