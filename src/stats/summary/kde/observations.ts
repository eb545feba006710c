import type { Call } from '#core/call.js';
import { checkRank, toHostArray, type HostArray } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import { rearrange } from '#core/rearrange.js';
import { unitNear } from '#core/scaling.js';
import { joinShapes, padShape, sameShape, showShape, type Shape } from '#core/shape.js';

interface Settings {
  readonly weights: unknown;
  readonly mask: unknown;
  readonly nanPolicy: 'raise' | 'omit';
}

function readBroadcast(call: Call, name: string, value: unknown, shape: Shape): Float64Array {
  const array = toHostArray(call, name, value);
  if (!sameShape(joinShapes([array.shape, shape]) ?? [], shape)) {
    throw call.error(`${name} ${showShape(array.shape)} does not broadcast to ${showShape(shape)}`);
  }
  return (rearrange(array, shape, [...shape.keys()]) as HostArray).data;
}

/** A copy of the observations that count, a column each, with weights that add up to 1. */
export function readObservations(
  call: Call,
  dataset: unknown,
  settings: Settings,
): { observations: NDArray<2>; weights: NDArray<1> } {
  const given = toHostArray(call, 'dataset', dataset);
  const matrix = { data: given.data, shape: padShape(given.shape, 2) };
  checkRank(call, 'dataset', matrix, 2, 'a vector, or a matrix with a row for each dimension');
  const [dims, length] = matrix.shape;
  const givenWeights = toHostArray(call, 'weights', settings.weights ?? 1);
  if (givenWeights.shape.length > 0 && givenWeights.data.length === 1 && length !== 1) {
    throw call.error(`weights must be one for each observation, ${length} in all, but there is 1`);
  }
  const weights = readBroadcast(call, 'weights', givenWeights, [length]);
  const mask = readBroadcast(call, 'mask', settings.mask ?? false, matrix.shape);

  const omitted = (value: number): boolean => settings.nanPolicy === 'omit' && Number.isNaN(value);
  const dropped = weights.map((weight) => Number(omitted(weight)));
  matrix.data.forEach((value, at) => {
    if (mask[at] !== 0 || omitted(value)) {
      dropped[at % length] = 1;
    }
  });
  const data = matrix.data.filter((_, at) => !dropped[at % length]);
  const kept = weights.filter((_, at) => !dropped[at]);

  if (!data.every(Number.isFinite)) {
    throw call.error("dataset must be finite; nanPolicy 'omit' leaves out NaN");
  }
  if (!kept.every((weight) => weight >= 0 && weight < Infinity)) {
    throw call.error('weights must be finite and not negative');
  }
  const count = kept.filter((weight) => weight > 0).length;
  if (dims === 0 || count <= dims) {
    throw call.error(
      `dataset needs more observations (columns) than dimensions (rows), but has ${count} and ${dims}`,
    );
  }
  const unit = unitNear(kept.reduce((greatest, weight) => Math.max(greatest, weight)));
  const total = kept.reduce((sum, weight) => sum + weight / unit, 0);
  return {
    observations: new NDArray(data, [dims, kept.length] as const),
    weights: new NDArray<1>(kept.map((weight) => weight / unit / total)),
  };
}
