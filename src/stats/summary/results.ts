import type { NDArray } from '#core/ndarray.js';
import type {
  ArraysIn,
  ByPath,
  HostReduced,
  HostResult,
  OptionOr,
  RankOf,
  Together,
} from '#core/types.js';

type Tuple<Length, Items extends unknown[] = []> = Items['length'] extends Length
  ? Items
  : Tuple<Length, [...Items, 0]>;

type Sum<A, B> = number extends A | B
  ? number
  : A extends number
    ? B extends number
      ? [...Tuple<A>, ...Tuple<B>]['length']
      : never
    : never;

type RankOfResult<Result> = Result extends NDArray<infer Rank> ? Rank : 0;

/** A reduction for each entry of `Leading`, whose axes come first in the result. */
export type Stacked<Inputs, Leading, Options, DefaultAxis = 0> = ByPath<
  ArraysIn<Together<Inputs, Leading>, Options>,
  HostResult<Sum<RankOf<Leading>, RankOfResult<HostReduced<Inputs, Options, DefaultAxis>>>>
>;

/** A result in which one axis of a new length takes the place of the sliced axes. */
export type Resized<Inputs, Options, DefaultAxis = 0> = ByPath<
  ArraysIn<Inputs, Options>,
  NDArray<Extract<Sum<1, RankOfResult<HostReduced<Inputs, Options, DefaultAxis>>>, number>>
>;

/** A result with the shape of its input, or flattened where the axis is `null`. */
export type MappedOrFlat<Inputs, Options> = ByPath<
  ArraysIn<Inputs, Options>,
  OptionOr<Options, 'axis', null> extends infer Axis
    ? Axis extends null
      ? NDArray<1>
      : NDArray<RankOf<Inputs | number[]>>
    : never
>;
