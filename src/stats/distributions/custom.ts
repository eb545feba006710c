import { Call, show } from '#core/call.js';
import {
  boolean,
  callback,
  either,
  isPlainObject,
  number,
  oneOf,
  pairOf,
  readOptions,
  Rule,
  string,
} from '#core/options.js';
import type { Data } from '#core/types.js';
import { tableFamily } from './discrete/table.js';
import { continuous, discrete } from './frozen/family.js';
import type {
  Definition,
  DistributionDefinition,
  DistributionFunction,
} from './generic/definition.js';
import type { ParameterRange } from './generic/ranges.js';
import type { ContinuousFamily, DiscreteFamily } from './types.js';

/** At least one of the density, the cdf and the sf is needed, plain or as its logarithm. */
export interface ContinuousDefinition<
  Shape extends string = string,
> extends DistributionDefinition<Shape> {
  readonly pdf?: DistributionFunction;
  readonly logpdf?: DistributionFunction;
}

/** A distribution on the integers. At least one of the mass, the cdf and the sf is needed. */
export interface DiscreteDefinition<
  Shape extends string = string,
> extends DistributionDefinition<Shape> {
  readonly pmf?: DistributionFunction;
  readonly logpmf?: DistributionFunction;
}

/** A distribution on a list of values. */
export interface TableDefinition {
  readonly name?: string;
  /** The distinct values, which need not be integers, and their probabilities. */
  readonly values: readonly [xk: Data, pk: Data];
}

/** Types do not keep the order of keys, so a definition's shapes are a list of unknown length. */
type ShapeList<Shape extends string> = [Shape] extends [never] ? [] : Shape[];

function readShapes(call: Call, shapes: Record<string, unknown>): Record<string, ParameterRange> {
  const ranges: Record<string, ParameterRange> = {};
  for (const [name, range] of Object.entries(shapes)) {
    if (!/^[a-z]\w*$/i.test(name) || name === 'loc' || name === 'scale') {
      throw call.error(
        `a shape's name must be a word other than loc and scale, but is ${show(name)}`,
      );
    }
    const earlier = Object.keys(ranges);
    const bound = (earlier.length > 0 ? either(number(), oneOf(earlier)) : number()).or(undefined);
    const flag = boolean().or(false);
    const schema = {
      above: bound,
      atLeast: bound,
      below: bound,
      atMost: bound,
      integer: flag,
      infinite: flag,
    };
    ranges[name] = readOptions(new Call(`${call.name}: shapes.${name}`), range, schema);
  }
  return ranges;
}

/** The same function, with an error in place of a result that is not a number. */
function returningNumber(
  call: Call,
  key: string,
  f?: DistributionFunction,
): DistributionFunction | undefined {
  if (!f) {
    return undefined;
  }
  return (...args) => {
    const value: unknown = f(...args);
    if (typeof value !== 'number' || (value < 0 && ['pdf', 'pmf', 'cdf', 'sf'].includes(key))) {
      const kind = typeof value === 'number' ? 'a number that is not negative' : 'a number';
      throw call.error(`${key} must return ${kind}, but returned ${show(value)} at ${args[0]}`);
    }
    return value;
  };
}

function readDefinition(call: Call, definition: unknown, density: 'pdf' | 'pmf'): Definition {
  const optional = callback<never>().or(undefined);
  const end =
    density === 'pdf'
      ? number()
      : number().where('an integer or infinite', (k) => Math.floor(k) === k);
  const ends = pairOf(end).where(
    `[low, high] in ascending order, each ${end.allowed}`,
    ([low, high]) => low < high || (density === 'pmf' && low === high),
  );
  const curves = [density, `log${density}`, 'cdf', 'sf', 'logcdf', 'logsf', 'ppf', 'isf'];
  const schema = {
    name: nameRule(call),
    shapes: new Rule<Record<string, unknown>>('an object of ranges', isPlainObject).or({}),
    support: either(ends, callback<(...shapes: number[]) => unknown>()).or(undefined),
    ...Object.fromEntries(curves.map((key) => [key, optional])),
    moments: optional,
    moment: optional,
    entropy: optional,
    points: optional,
    draw: optional,
  };
  const given = readOptions(call, definition, schema);
  const { name, shapes, support, moments, moment, entropy, points, draw } = given;
  const named = new Call(name);
  const functions = curves.map((key) =>
    returningNumber(
      named,
      key,
      (given as Record<string, unknown>)[key] as DistributionFunction | undefined,
    ),
  );
  if (!functions.slice(0, -2).some(Boolean)) {
    throw call.error(`the definition must have one of ${curves.slice(0, -2).join(', ')}`);
  }
  const [pdf, logpdf, cdf, sf, logcdf, logsf, ppf, isf] = functions;
  return {
    name,
    shapes: readShapes(call, shapes),
    support:
      typeof support === 'function'
        ? (...values) => ends.read(named, 'support', support(...values))
        : support,
    ...{ pdf, logpdf, cdf, sf, logcdf, logsf, ppf, isf },
    ...{ moments, moment, entropy, points, draw },
  };
}

function nameRule(call: Call): Rule<string> {
  return string().or(call.name);
}

/**
 * Defines a continuous distribution from functions of numbers. It gets `loc`, `scale`, `fit` and every
 * method, each derived from what is given. For tensors, its functions finish on the host.
 *
 * @example
 * ```ts
 * const power = stats.rvContinuous({
 *   shapes: { a: { above: 0 } },
 *   support: [0, 1],
 *   pdf: (x, a) => a * x ** (a - 1),
 * });
 * power(2).cdf(0.5); // 0.25
 * power(2, { scale: 3 }).mean(); // 2
 * ```
 */
export function rvContinuous<Shape extends string = never>(
  definition: ContinuousDefinition<Shape>,
): ContinuousFamily<ShapeList<Shape>> {
  return continuous(readDefinition(new Call('rvContinuous'), definition, 'pdf'));
}

/**
 * Defines a discrete distribution, from functions of an integer or from a list of `values` with their
 * probabilities. It gets `loc` and every method. For tensors, its functions finish on the host.
 *
 * @example
 * ```ts
 * const die = stats.rvDiscrete({ values: [[1, 2, 6], [0.25, 0.25, 0.5]] });
 * die().mean(); // 3.75
 * const halving = stats.rvDiscrete({ support: [1, Infinity], pmf: (k) => 2 ** -k });
 * halving().sf(3); // 0.125
 * ```
 */
export function rvDiscrete<Shape extends string = never>(
  definition: DiscreteDefinition<Shape> | TableDefinition,
): DiscreteFamily<ShapeList<Shape>> {
  const call = new Call('rvDiscrete');
  if (isPlainObject(definition) && 'values' in definition) {
    const pair = new Rule<readonly unknown[]>(
      '[xk, pk]',
      (value) => Array.isArray(value) && value.length === 2,
    );
    const { name, values } = readOptions(call, definition, { name: nameRule(call), values: pair });
    return tableFamily(call, name, values[0], values[1]);
  }
  return discrete(readDefinition(call, definition, 'pmf'));
}
