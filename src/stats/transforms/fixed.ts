import { input, where, type Expr } from '#kernels/formula/expr.js';
import { Batch, type BatchSettings } from '#core/batch.js';
import type { Call } from '#core/call.js';
import { pathOf, type PublicArray } from '#core/evaluate.js';
import { isTensor, toInput, type Input } from '#core/input.js';
import { onPath, tidyFor } from '#core/kernel.js';
import { sameShape, showShape, sizeOf } from '#core/shape.js';
import { PowerCurve, type PowerMethod } from './curve.js';

function lambdaOfSlices({ call, shape }: Batch, lmbda: Input): Expr {
  if (lmbda.shape.length > 0 && !sameShape(lmbda.shape, shape)) {
    throw call.error(
      `lmbda must be a number or have shape ${showShape(shape)}, but has shape ${showShape(lmbda.shape)}`,
    );
  }
  if (!isTensor(lmbda) && lmbda.data.some((lambda) => Math.abs(lambda) === Infinity)) {
    throw call.error('lmbda must not be infinite');
  }
  const values = isTensor(lmbda) ? lmbda : lmbda.data;
  return input({ rows: sizeOf(lmbda.shape), cols: 1, inner: 1, load: () => values });
}

/** A power transform with a given λ, on the path that the arrays pick. */
export function transformBy(
  call: Call,
  method: PowerMethod,
  arrays: { x: unknown; lmbda: unknown },
  settings: BatchSettings,
): PublicArray {
  const inputs = [toInput(call, 'x', arrays.x), toInput(call, 'lmbda', arrays.lmbda)];
  // No entry depends on another, so a NaN has nothing to spoil.
  const nanPolicy = settings.nanPolicy === 'propagate' ? 'omit' : settings.nanPolicy;
  return tidyFor(inputs, () => {
    const x = onPath(pathOf(inputs), inputs[0]);
    const batch = new Batch(call, [{ arrays: { x } }], { ...settings, nanPolicy });
    const lambda = lambdaOfSlices(batch, inputs[1]);
    const curve = new PowerCurve(method);
    const transformed = curve.apply(curve.distance(batch.samples[0].values), lambda);
    const result = batch.mapped(where(lambda.isFinite(), transformed, NaN));
    return batch.compute({ result }).result;
  });
}
