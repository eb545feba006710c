import { tidy, type TensorContainer } from '@tensorflow/tfjs-core';
import { cached } from '#kernels/cached.js';
import { lift, where, type Expr } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { mapElements } from '#core/elementwise.js';
import { isTensor, toInput, type Input } from '#core/input.js';
import type { Random } from '#core/random.js';
import type { RealFunction } from '#core/roots.js';
import type { Curve } from '../generic/definition.js';
import type { Law } from '../generic/law.js';
import type { Model } from '../generic/model.js';
import {
  fuse,
  mapHostArray,
  placedFormula,
  placedFunction,
  placedTail,
  type Arguments,
} from './evaluate.js';

/** How `loc` and `scale` change a quantity, for numbers and for tensors. */
export interface Placement {
  readonly scalar: (value: number, loc: number, scale: number) => number;
  readonly formula: (value: Expr, loc: Expr, scale: Expr) => Expr;
}

const MOST_LAWS = 1024;

/** A quantity at one set of parameters, as a function of the method's own argument. */
type Quantity = (law: Law, loc: number, scale: number) => RealFunction;

/** What the methods of a frozen distribution share: its parameters, and mapping over them. */
export class Frozen {
  /** The parameters' values if each is a number. */
  readonly numbers?: readonly number[];
  private readonly onDevice: boolean;
  private single?: Law;
  private laws?: Map<string, Law>;

  /** `parameters` are in the model's order, and have been checked unless they are tensors. */
  constructor(
    readonly model: Model,
    readonly parameters: Readonly<Record<string, number | Input>>,
  ) {
    const values = Object.values(parameters);
    this.numbers = values.every((value) => typeof value === 'number') ? values : undefined;
    this.onDevice = values.some(isTensor);
  }

  call(method: string): Call {
    return new Call(`${this.model.name}.${method}`);
  }

  /** A function of a point or a probability, by the quickest route that its arguments allow. */
  curve(call: Call, curve: Curve, name: string, x: unknown): unknown {
    const { model } = this;
    const quantity: Quantity = (law, loc, scale) => placedFunction(law, curve, loc, scale);
    if (this.numbers && typeof x === 'number') {
      return this.at(this.numbers, quantity)(x);
    }
    const input = toInput(call, name, x);
    const fused =
      model.formulas[curve] &&
      fuse(call, this.with(name, input), (at, ...rest) => placedFormula(model, curve, at, rest));
    if (fused !== undefined || !this.numbers) {
      return fused ?? this.map(call, quantity, name, input);
    }
    if (!model.discrete && (curve === 'cdf' || curve === 'sf')) {
      const [loc, scale] = this.numbers.slice(model.shapeCount);
      const tail = this.lawAt(this.numbers).curve(curve);
      return mapElements(call, { [name]: input }, placedTail(tail, loc, scale));
    }
    return isTensor(input)
      ? this.map(call, quantity, name, input)
      : mapHostArray(call, input, this.at(this.numbers, quantity), model.discrete);
  }

  /** Draws from a distribution whose parameters are `numbers`. */
  fillWithDraws(numbers: readonly number[], random: Random, into: Float64Array): void {
    const [loc, scale = 1] = numbers.slice(this.model.shapeCount);
    this.lawAt(numbers).fillWithDraws(random, into);
    for (let i = 0; i < into.length; i++) {
      into[i] = loc + scale * into[i];
    }
  }

  /** A quantity for each entry of the broadcast parameters and argument, computed on the host. */
  map(call: Call, quantity: Quantity, name = 'size', argument: unknown = 0): unknown {
    const { model, numbers } = this;
    if (numbers) {
      return mapElements(call, { [name]: argument }, { scalar: this.at(numbers, quantity) });
    }
    const scalar = (at: number, ...values: number[]): number => {
      const isValid = !this.onDevice || model.parameters.firstInvalid(values) < 0;
      return isValid ? this.at(values, quantity)(at) : NaN;
    };
    return mapElements(call, this.with(name, argument), { scalar });
  }

  /**
   * A quantity that is computed for each set of shapes and then moved by `place`, so that a tensor
   * `loc` or `scale` stays on its device. With an array as `size`, it is computed for each entry.
   */
  summary(
    call: Call,
    standard: (law: Law) => number,
    place: Placement,
    size: unknown = 0,
  ): unknown {
    const { model, parameters } = this;
    const shapes = Object.entries(parameters).slice(0, model.shapeCount);
    if (!this.onDevice || shapes.some(([, value]) => isTensor(value))) {
      const quantity: Quantity = (law, loc, scale) => () => place.scalar(standard(law), loc, scale);
      return this.map(call, quantity, 'size', size);
    }
    const scalar = (_: number, ...values: number[]): number => standard(this.lawAt(values));
    const values = mapElements(
      call,
      { 'the size': size, ...Object.fromEntries(shapes) },
      { scalar },
    );
    return fuse(call, this.with('the shapes', values), (value, ...all) => {
      const [loc, scale = lift(1)] = all.slice(model.shapeCount);
      return where(model.parameters.holds(all), place.formula(value, loc, scale), NaN);
    });
  }

  /** Builds several results, and frees those already made if a later one throws. */
  together<Result>(argument: unknown, build: () => Result): Result {
    return this.onDevice || isTensor(argument)
      ? (tidy(build as () => TensorContainer) as Result)
      : build();
  }

  private at(parameters: readonly number[], quantity: Quantity): RealFunction {
    const { shapeCount } = this.model;
    return quantity(
      this.lawAt(parameters),
      parameters[shapeCount],
      parameters[shapeCount + 1] ?? 1,
    );
  }

  private with(name: string, argument: unknown): Arguments {
    // A user's shape may have the name of the argument.
    return {
      [name in this.parameters ? `the argument ${name}` : name]: argument,
      ...this.parameters,
    };
  }

  /** The law at the shapes with which `values` begins. */
  private lawAt(values: readonly number[]): Law {
    const { model } = this;
    if (this.numbers || model.shapeCount === 0) {
      return (this.single ??= model.law(values.slice(0, model.shapeCount)));
    }
    const shapes = values.slice(0, model.shapeCount);
    this.laws ??= new Map();
    return this.laws.size < MOST_LAWS
      ? cached(this.laws, shapes.join(), () => model.law(shapes))
      : model.law(shapes);
  }
}
