import { lift, where, type Expr } from '#kernels/formula/expr.js';
import { foldConstants } from '#kernels/formula/interpret.js';
import { allocate } from '#kernels/storage.js';
import type { Call } from '#core/call.js';
import { LONG_FROM, type ElementFunction } from '#core/elementwise.js';
import { evaluate, pathOf, publish, type PublicArray } from '#core/evaluate.js';
import { isTensor, toInput, type HostArray, type Input } from '#core/input.js';
import { toRows } from '#core/rearrange.js';
import type { RealFunction } from '#core/roots.js';
import { broadcastShapes, sizeOf, type Shape } from '#core/shape.js';
import { applyTail } from '../../../special/tail-table.js';
import type { Curve } from '../generic/definition.js';
import { isQuantile } from '../generic/formulas.js';
import type { Law } from '../generic/law.js';
import type { Model } from '../generic/model.js';

/** Arrays by name, in their order. */
export type Arguments = Readonly<Record<string, unknown>>;

export function broadcast(call: Call, args: Arguments): { inputs: Input[]; shape: Shape } {
  const names = Object.keys(args);
  const inputs = names.map((name) => toInput(call, name, args[name]));
  const named = inputs.map(({ shape }, i) => ({ name: names[i], shape }));
  return { inputs, shape: broadcastShapes(call, named) };
}

/**
 * Runs a formula of broadcast arrays as one kernel, with its constants computed in float64. There is
 * no result for numbers, nor for host arrays that are better taken through a special function one by one.
 */
export function fuse(
  call: Call,
  args: Arguments,
  formula: (...values: Expr[]) => Expr,
): PublicArray | undefined {
  const { inputs, shape } = broadcast(call, args);
  const path = pathOf(inputs);
  if (path === 'host' && shape.length === 0) {
    return undefined;
  }
  const values = inputs.map((input) =>
    !isTensor(input) && input.data.length === 1 ? lift(input.data[0]) : toRows(input, shape, []),
  );
  const expr = foldConstants(formula(...values), path === 'tensor' ? 'float32' : 'float64', {
    isShort: sizeOf(shape) < LONG_FROM,
  });
  return expr && publish(evaluate(call, path, sizeOf(shape), [{ expr, shape }])[0]);
}

/** A function with its `loc` and `scale`, as a formula; NaN where a parameter is out of range. */
export function placedFormula(model: Model, curve: Curve, x: Expr, parameters: Expr[]): Expr {
  const shapes = parameters.slice(0, model.shapeCount);
  const [loc, scale = lift(1)] = parameters.slice(model.shapeCount);
  const value = isQuantile(curve)
    ? model.expression(curve, x, shapes).mul(scale).add(loc)
    : model.expression(curve, x.sub(loc).div(scale), shapes);
  const scaled =
    curve === 'pdf' ? value.div(scale) : curve === 'logpdf' ? value.sub(scale.log()) : value;
  return where(model.parameters.holds(parameters), scaled, NaN);
}

/** A function with its `loc` and `scale`, for numbers. */
export function placedFunction(law: Law, curve: Curve, loc: number, scale: number): RealFunction {
  const standard = law.curve(curve);
  if (isQuantile(curve)) {
    return (p) => loc + scale * standard(p);
  }
  const divisor = curve === 'pdf' ? scale : 1;
  const shift = curve === 'logpdf' ? Math.log(scale) : 0;
  return (x) => standard((x - loc) / scale) / divisor - shift;
}

/** The `cdf` or `sf` of a continuous distribution with its `loc` and `scale`. */
export function placedTail(standard: RealFunction, loc: number, scale: number): ElementFunction {
  return {
    scalar: (x) => standard((x - loc) / scale),
    alongLast(values) {
      if (loc !== 0 || scale !== 1) {
        for (let i = 0; i < values.length; i++) {
          values[i] = (values[i] - loc) / scale;
        }
      }
      applyTail(standard, values);
    },
  };
}

/** `f` at each entry of a host array. For counts it is computed once at each small whole number. */
export function mapHostArray(
  call: Call,
  { data, shape }: HostArray,
  f: RealFunction,
  areCounts: boolean,
): PublicArray {
  const result = call.guard(() => allocate('float64', data.length));
  const known = new Float64Array(areCounts ? Math.min(data.length, 2 ** 16) : 0).fill(NaN);
  for (let i = 0; i < data.length; i++) {
    const x = data[i];
    if (x >= 0 && x < known.length && Number.isInteger(x)) {
      result[i] = known[x] = Number.isNaN(known[x]) ? f(x) : known[x];
    } else {
      result[i] = f(x);
    }
  }
  return publish({ data: result, shape });
}
