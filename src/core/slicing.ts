import type { Call } from './call.js';
import { boolean, integer, listOf, oneOf, optionalArray, Rule } from './options.js';
import type { Axis, Data } from './types.js';

/** `'propagate'` makes a slice with a NaN give NaN, `'omit'` skips NaNs, and `'raise'` throws. */
export type NanPolicy = 'propagate' | 'omit' | 'raise';

/** The options of every function that works on slices. */
export interface SliceOptions {
  /** The axis or axes that each slice runs along; `null` for all the data. */
  axis?: Axis;
  /** `'propagate'` by default. `'raise'` has to read from the device. */
  nanPolicy?: NanPolicy;
  /** True for the entries to leave out. It is broadcast to the data. */
  mask?: Data;
}

/** The options of every function that gives one value for each slice. */
export interface ReductionOptions extends SliceOptions {
  /** Keep the reduced axes, with length 1. */
  keepdims?: boolean;
}

const AXIS = /* @__PURE__ */ new Rule<Axis>(
  'an integer, a list of integers or null',
  (value) => value === null || Number.isInteger(value) || listOf(integer()).accepts(value),
);
const NAN_POLICY = /* @__PURE__ */ oneOf<NanPolicy>(['propagate', 'omit', 'raise']);

export type SliceSchema = { axis: Rule<Axis>; nanPolicy: Rule<NanPolicy>; mask: Rule<unknown> };

export function sliceSchema(defaultAxis: Axis = 0): SliceSchema {
  return {
    axis: AXIS.or(defaultAxis),
    nanPolicy: NAN_POLICY.or('propagate'),
    mask: optionalArray(),
  };
}

export function reductionSchema(defaultAxis: Axis = 0): SliceSchema & { keepdims: Rule<boolean> } {
  return { ...sliceSchema(defaultAxis), keepdims: boolean().or(false) };
}

/** The axes that `axis` names, non-negative and in ascending order. */
export function resolveAxes(call: Call, axis: Axis, rank: number): number[] {
  if (axis === null) {
    return Array.from({ length: rank }, (_, i) => i);
  }
  const axes = (typeof axis === 'number' ? [axis] : axis).map((given) => {
    if (given < -rank || given >= rank) {
      throw call.error(
        `axis ${given} is out of range for rank ${rank}; it must be from ${-rank} to ${rank - 1}`,
      );
    }
    return (given + rank) % rank;
  });
  if (new Set(axes).size < axes.length) {
    throw call.error(`axis ${JSON.stringify(axis)} names the same axis twice`);
  }
  return axes.sort((a, b) => a - b);
}
