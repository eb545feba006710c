import { lift, type Expr } from '#kernels/formula/expr.js';
import type { Call } from '#core/call.js';

/** The values that a parameter may take. A bound is a number, or the name of an earlier parameter. */
export interface ParameterRange {
  readonly above?: number | string;
  readonly atLeast?: number | string;
  readonly below?: number | string;
  readonly atMost?: number | string;
  readonly integer?: boolean;
  /** Whether the infinities are allowed, within the bounds. */
  readonly infinite?: boolean;
}

export const REAL: ParameterRange = {};
export const POSITIVE: ParameterRange = { above: 0 };
export const PROBABILITY: ParameterRange = { atLeast: 0, atMost: 1 };
export const DEGREES_OF_FREEDOM: ParameterRange = { above: 0, infinite: true };

/** Named parameters in their order, each with its range. */
export class Parameters {
  readonly names: readonly string[];
  readonly ranges: readonly ParameterRange[];

  constructor(ranges: Readonly<Record<string, ParameterRange>>) {
    this.names = Object.keys(ranges);
    this.ranges = Object.values(ranges);
  }

  /** The ends of the range at `position`, whether open or closed. */
  bounds(position: number, values: readonly number[]): [number, number] {
    const { above, atLeast, below, atMost } = this.ranges[position];
    return [
      this.resolve(above ?? atLeast ?? -Infinity, values),
      this.resolve(below ?? atMost ?? Infinity, values),
    ];
  }

  /** The position of the first value outside its range, or -1. `undefined` values always pass. */
  firstInvalid(values: readonly (number | undefined)[]): number {
    return this.ranges.findIndex(({ above, atLeast, below, atMost, integer, infinite }, i) => {
      const value = values[i];
      const at = (bound?: number | string): number => this.resolve(bound ?? NaN, values) ?? NaN;
      return (
        value !== undefined &&
        ((infinite ? Number.isNaN(value) : !Number.isFinite(value)) ||
          (integer && Math.floor(value) !== value) ||
          value <= at(above) ||
          value < at(atLeast) ||
          value >= at(below) ||
          value > at(atMost))
      );
    });
  }

  /** Throws if a value is outside its range. `prefix` turns a parameter's name into its option's. */
  check(call: Call, values: readonly (number | undefined)[], prefix = ''): void {
    const at = this.firstInvalid(values);
    if (at >= 0) {
      throw call.error(
        `${prefix}${this.names[at]} must be ${this.describe(at)}, but is ${values[at]}`,
      );
    }
  }

  /** 1 where every value is in its range. */
  holds(values: readonly Expr[]): Expr {
    const conditions = this.ranges.flatMap((range, i) => {
      const value = values[i];
      const compare = (test: 'gt' | 'ge' | 'lt' | 'le', bound?: number | string): Expr[] =>
        bound === undefined ? [] : [value[test](this.resolve(bound, values))];
      return [
        range.infinite ? value.eq(value) : value.isFinite(),
        ...(range.integer ? [value.floor().eq(value)] : []),
        ...compare('gt', range.above),
        ...compare('ge', range.atLeast),
        ...compare('lt', range.below),
        ...compare('le', range.atMost),
      ];
    });
    return conditions.reduce((all, condition) => all.and(condition), lift(1));
  }

  /** Completes the sentence "… must be". */
  private describe(position: number): string {
    const { above, atLeast, below, atMost, integer, infinite } = this.ranges[position];
    const limits = Object.entries({ above, 'at least': atLeast, below, 'at most': atMost })
      .filter(([, bound]) => bound !== undefined)
      .map(([words, bound]) => `${words} ${bound}`)
      .join(' and ');
    const kind = integer ? 'an integer' : infinite ? 'a number' : 'a finite number';
    return limits ? `${kind} ${limits.startsWith('at ') ? 'of ' : ''}${limits}` : kind;
  }

  private resolve<Value>(bound: number | string, values: readonly Value[]): number | Value {
    return typeof bound === 'string' ? values[this.names.indexOf(bound)] : bound;
  }
}
