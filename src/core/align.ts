import type { Call } from './call.js';
import { toInput, toOptionalInput, type Input } from './input.js';
import {
  broadcastShapes,
  joinShapes,
  padShape,
  sameShape,
  showShape,
  showShapes,
  sizeOf,
  type Shape,
} from './shape.js';
import { resolveAxes } from './slicing.js';
import type { Axis } from './types.js';

/** The arguments behind one sample. They are broadcast together, and masked and omitted jointly. */
export interface Group {
  /** By name, for error messages. The first is the sample; the rest are its weights or its pair. */
  readonly arrays: Readonly<Record<string, unknown>>;
  /** In place of the call's `mask`. */
  readonly mask?: unknown;
  /**
   * Forbids stretching along the slices. Arrays of `'pairs'` each have an entry for every observation.
   * `'weights'` may be one number, or repeat along some of the sliced axes, but never stretch the sample.
   */
  readonly matched?: 'pairs' | 'weights';
}

export interface AlignedGroup {
  readonly names: readonly string[];
  readonly inputs: readonly Input[];
  readonly mask?: Input;
  /** Equal for all groups, except along the sliced axes. */
  readonly shape: Shape;
}

function convertGroup(call: Call, group: Group, sharedMask: unknown): AlignedGroup {
  const names = Object.keys(group.arrays);
  const inputs = names.map((name) => toInput(call, name, group.arrays[name]));
  const shape = padShape(
    broadcastShapes(
      call,
      inputs.map(({ shape }, i) => ({ name: names[i], shape })),
    ),
    1,
  );
  return { names, inputs, shape, mask: toOptionalInput(call, 'mask', group.mask ?? sharedMask) };
}

function checkMatched(
  call: Call,
  { names, inputs, shape }: AlignedGroup,
  axes: readonly number[],
  matched: Group['matched'],
): void {
  const extentOf = (own: Shape): Shape => axes.map((axis) => padShape(own, shape.length)[axis]);
  const fits = ({ shape: own }: Input, i: number): boolean =>
    sameShape(extentOf(own), extentOf(shape)) ||
    (matched === 'weights' && i > 0 && (own.length === 0 || sizeOf(extentOf(own)) !== 1));
  if (matched && !inputs.every(fits)) {
    const named = inputs.map((input, i) => ({ name: names[i], shape: input.shape }));
    throw call.error(
      `${showShapes(named)} must have the same length along axis ${axes.join(', ')}`,
    );
  }
}

/** Converts the samples of a call, and broadcasts them along every axis but the sliced ones. */
export function align(
  call: Call,
  groups: readonly Group[],
  axis: Axis,
  sharedMask: unknown,
): { groups: AlignedGroup[]; axes: number[] } {
  const converted = groups.map((group) => convertGroup(call, group, sharedMask));
  const rank = Math.max(...converted.map(({ shape }) => shape.length));
  const axes = resolveAxes(call, axis, rank);
  const shapes = converted.map(({ shape }) => padShape(shape, rank));
  const across = joinShapes(
    shapes.map((shape) => shape.map((length, i) => (axes.includes(i) ? 1 : length))),
  );
  if (!across) {
    const named = converted.map(({ names, shape }) => ({ name: names[0], shape }));
    throw call.error(
      `the shapes of ${showShapes(named)} do not broadcast outside axis ${axes.join(', ')}`,
    );
  }

  const aligned = converted.map((group, g) => {
    const shape = across.map((length, i) => (axes.includes(i) ? shapes[g][i] : length));
    if (group.mask && !sameShape(joinShapes([group.mask.shape, shape]) ?? [], shape)) {
      throw call.error(
        `mask ${showShape(group.mask.shape)} does not broadcast to ${group.names[0]} ${showShape(shape)}`,
      );
    }
    checkMatched(call, { ...group, shape }, axes, groups[g].matched);
    return { ...group, shape };
  });
  return { groups: aligned, axes };
}
