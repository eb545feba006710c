import { cached } from '#kernels/cached.js';
import { lift, type Expr } from '#kernels/formula/expr.js';
import { interpret, type Binder } from '#kernels/formula/interpret.js';
import type { Curve, Definition, Estimates, Formula, Formulas } from './definition.js';
import { completeFormulas, everywhere } from './formulas.js';
import { withShapes, type Law, type LawSource } from './law.js';
import { Parameters, POSITIVE, REAL } from './ranges.js';

/** What sets continuous and discrete distributions apart. */
export interface Kind {
  readonly discrete: boolean;
  new (model: Model, shapes: readonly number[]): Law;
}

/** A definition made ready for use: the part of a distribution that all its parameters share. */
export class Model implements LawSource {
  readonly name: string;
  readonly discrete: boolean;
  readonly shapeCount: number;
  /** The shapes, then `loc` and, unless discrete, `scale`. */
  readonly parameters: Parameters;
  readonly formulas: Formulas;
  private readonly binders = new Map<string, Binder>();

  constructor(
    readonly definition: Definition,
    private readonly kind: Kind,
  ) {
    const { name, shapes = {} } = definition;
    this.name = name;
    this.discrete = kind.discrete;
    this.shapeCount = Object.keys(shapes).length;
    this.parameters = new Parameters({
      ...shapes,
      loc: REAL,
      ...(!kind.discrete && { scale: POSITIVE }),
    });
    this.formulas = completeFormulas(definition);
  }

  /** The distribution at valid shapes, with `loc` 0 and `scale` 1. */
  law(shapes: readonly number[]): Law {
    return new this.kind(this, shapes);
  }

  /** Values that are in the order of the parameters, by name. */
  named(values: readonly (number | undefined)[]): Estimates {
    return Object.fromEntries(this.parameters.names.map((name, i) => [name, values[i]]));
  }

  /** A function of numbers within the support, if the definition has one or a formula for it. */
  given(curve: Curve, shapes: readonly number[]): ((x: number) => number) | undefined {
    const direct = this.definition[curve];
    if (direct) {
      return withShapes(direct, shapes);
    }
    const formula = this.formulas[curve];
    return formula && this.bind(curve, formula, shapes);
  }

  support(shapes: readonly number[]): readonly number[] {
    const { support = [this.discrete ? 0 : -Infinity, Infinity] } = this.definition;
    const formula = this.formulas.support;
    if (formula) {
      return ['low', 'high'].map((key, end) =>
        this.bind(key, (_, ...all) => lift(formula(...all)[end]), shapes)(0),
      );
    }
    return typeof support === 'function' ? support(...shapes) : support;
  }

  /** A function at any `x`, with `loc` 0 and `scale` 1. `formulas` must have it. */
  expression(curve: Curve, x: Expr, shapes: readonly Expr[]): Expr {
    const formula = this.formulas[curve] as Formula;
    const support = this.formulas.support?.(...shapes) ?? this.support([]);
    return everywhere(curve, (at) => formula(at, ...shapes), x, support.map(lift), this.discrete);
  }

  private bind(key: string, formula: Formula, shapes: readonly number[]): (x: number) => number {
    return cached(this.binders, key, () => interpret(formula, this.shapeCount))(shapes);
  }
}
