import { carefulDistance, LEAST_SUM, leastTrusted } from '#kernels/contracts/careful.js';
import { lift, where, type Expr } from '#kernels/formula/expr.js';
import { align } from '#core/align.js';
import { Call } from '#core/call.js';
import { evaluate, evaluateNow, pathOf, publish, publishHost, type Path } from '#core/evaluate.js';
import type { HostArray, Input } from '#core/input.js';
import { tidyFor } from '#core/kernel.js';
import { optionalArray, readOptions } from '#core/options.js';
import { lastAxisRows, toRows } from '#core/rearrange.js';
import { sizeOf, type Shape } from '#core/shape.js';
import type { Axis, Data, None, Reduced } from '#core/types.js';
import { toParameter } from '../arguments.js';
import type { Define, MetricDefinition } from '../formulas/definition.js';
import { weightsFor } from '../ranges.js';

export interface WeightOptions {
  /** A non-negative weight for each coordinate; 1 by default. */
  w?: Data;
}

/** A number for two vectors, and for stacks of them an array of their leading shape. */
export type Distance<Inputs, Options = None> = Reduced<Inputs, Options, -1>;

/** Two arrays as vectors along an axis, paired by broadcasting the other axes. */
export class VectorPairs {
  readonly inputs: readonly Input[];
  readonly u: Expr;
  readonly v: Expr;
  readonly dims: number;
  /** Of a result. */
  readonly shape: Shape;

  constructor(
    readonly call: Call,
    arrays: Readonly<Record<string, unknown>>,
    { axis, keepdims }: { axis: Axis; keepdims?: boolean } = { axis: -1 },
  ) {
    const named = Object.entries(arrays).map(([name, value]) => ({ arrays: { [name]: value } }));
    const { groups, axes } = align(call, named, axis, undefined);
    const [first, second] = groups.map(({ shape }) => axes.map((at) => shape[at]).join(' × '));
    if (first !== second) {
      const names = Object.keys(arrays).join(' and ');
      throw call.error(`${names} must have the same length, but have ${first} and ${second}`);
    }
    const { shape } = groups[0];
    this.inputs = groups.map(({ inputs }) => inputs[0]);
    this.dims = sizeOf(axes.map((at) => shape[at]));
    [this.u, this.v] = this.inputs.map((input) => toRows(input, shape, axes));
    this.shape = keepdims
      ? shape.map((length, at) => (axes.includes(at) ? 1 : length))
      : shape.filter((_, at) => !axes.includes(at));
  }

  /** The formula that the pairwise kernel computes, for each pair. */
  distance(definition: MetricDefinition, w?: Expr): Expr {
    const [u, v] = [this.u, this.v].map((rows) => definition.prepare?.(rows, w) ?? rows);
    const totals = definition
      .terms(u, v, w ?? lift(1))
      .map((term) => (definition.combine === 'max' ? term.max().atLeast(0) : term.sum()));
    return definition.finish(...totals);
  }

  /** As `compute` of `distance`, and by the careful form where the terms leave the range. */
  measure<Result>(definition: MetricDefinition, weights: Input | undefined, path: Path): Result {
    const { call, shape } = this;
    const { careful } = definition;
    const w = weights && lastAxisRows(weights);
    const ordinary = this.distance(definition, w);
    if (!careful) {
      return this.compute(ordinary, path);
    }
    const leastSum = LEAST_SUM[path === 'host' ? 'float64' : 'gpu'];
    if (path === 'host') {
      const [data] = evaluateNow(call, path, sizeOf(shape), [ordinary]);
      const heaviest = (weights as HostArray | undefined)?.data.reduce((a, b) => Math.max(a, b), 1);
      const bound = leastTrusted(careful, leastSum, heaviest);
      if (data.every((distance) => distance >= bound && distance < Infinity)) {
        return publishHost({ data, shape }) as Result;
      }
    }
    const least = w
      ? w
          .max()
          .atLeast(1)
          .mul(leastSum)
          .pow(1 / careful.root)
      : leastTrusted(careful, leastSum);
    const isTrusted = ordinary.ge(least).and(ordinary.isFinite());
    const redone = carefulDistance(careful, this.u, this.v, w ?? lift(1));
    return this.compute(where(isTrusted, ordinary, redone), path);
  }

  /** One value for each pair, as users get it. `Result` is the public function's return type. */
  compute<Result>(expr: Expr, path: Path = pathOf(this.inputs)): Result {
    const { call, shape } = this;
    return publish(evaluate(call, path, sizeOf(shape), [{ expr, shape }])[0]) as Result;
  }
}

export function measureVectors<Result>(
  call: Call,
  arrays: { u: unknown; v: unknown },
  define: Define,
  settings: { w?: unknown; p?: number },
): Result {
  const pairs = new VectorPairs(call, arrays);
  const w = toParameter(call, 'w', settings.w, pairs.dims);
  const path = pathOf([...pairs.inputs, w]);
  const definition = define({ dims: pairs.dims, weighted: !!w, p: settings.p ?? 2 });
  return tidyFor([w], () =>
    pairs.measure(definition, w && weightsFor(call, path, definition, w), path),
  );
}

/** Measures by a metric whose only option is `w`. */
export function weightedDistance<Result>(
  name: string,
  u: unknown,
  v: unknown,
  options: unknown,
  define: Define,
): Result {
  const call = new Call(name);
  return measureVectors(call, { u, v }, define, readOptions(call, options, { w: optionalArray() }));
}
