import { Call } from '#core/call.js';
import {
  callback,
  either,
  isPlainObject,
  listOf,
  number,
  pairOf,
  readOptions,
  Rule,
} from '#core/options.js';
import { numericFunction } from '#core/user-function.js';
import type { QuadratureSettings } from './adaptive.js';
import {
  integrateLevels,
  readQuadOptions,
  type Level,
  type QuadOptions,
  type QuadResult,
} from './quad.js';

/** A value, or a function that gives it from the variables of the integrals further out. */
export type FromOuter<Value, Outer extends number[] = number[]> =
  Value | ((...outer: Outer) => Value);

export interface NquadOptions {
  /** The options of `quad`: one set for all variables, or a list with a set for each. */
  opts?: FromOuter<QuadOptions> | readonly FromOuter<QuadOptions>[];
}

function resolve(given: unknown, outer: readonly number[]): unknown {
  return typeof given === 'function' ? (given as (...x: number[]) => unknown)(...outer) : given;
}

/** A level between two named limits, whose functions take the outer variables outermost first. */
function between(call: Call, limits: Record<string, unknown>, settings: QuadratureSettings): Level {
  return {
    range(outer) {
      const outermostFirst = [...outer].reverse();
      const [low, high] = Object.entries(limits).map(([name, limit]) =>
        number().read(call, name, outer.length > 0 ? resolve(limit, outermostFirst) : limit),
      );
      return [low, high];
    },
    settings: () => settings,
  };
}

/**
 * The double integral of `func(y, x)`, for `x` from `a` to `b` and `y` from `gfun(x)` to `hfun(x)`.
 * Each of the nested integrals is a `quad` with the given options.
 *
 * @example
 * ```ts
 * integrate.dblquad((y, x) => x * y, 0, 1, 0, (x) => x).value; // 0.12500000
 * ```
 */
export function dblquad(
  func: (y: number, x: number) => number,
  a: number,
  b: number,
  gfun: FromOuter<number, [x: number]>,
  hfun: FromOuter<number, [x: number]>,
  options?: QuadOptions,
): QuadResult {
  const call = new Call('dblquad');
  const settings = readQuadOptions(call, options);
  return integrateLevels(call, numericFunction(call, 'func', func), [
    between(call, { gfun, hfun }, settings),
    between(call, { a, b }, settings),
  ]);
}

/**
 * The triple integral of `func(z, y, x)`, for `x` from `a` to `b`, `y` from `gfun(x)` to `hfun(x)` and
 * `z` from `qfun(x, y)` to `rfun(x, y)`. Each of the nested integrals is a `quad` with the given options.
 *
 * @example
 * ```ts
 * integrate.tplquad(() => 1, 0, 1, 0, (x) => 1 - x, 0, (x, y) => 1 - x - y).value; // 0.16666667
 * ```
 */
export function tplquad(
  func: (z: number, y: number, x: number) => number,
  a: number,
  b: number,
  gfun: FromOuter<number, [x: number]>,
  hfun: FromOuter<number, [x: number]>,
  qfun: FromOuter<number, [x: number, y: number]>,
  rfun: FromOuter<number, [x: number, y: number]>,
  options?: QuadOptions,
): QuadResult {
  const call = new Call('tplquad');
  const settings = readQuadOptions(call, options);
  return integrateLevels(call, numericFunction(call, 'func', func), [
    between(call, { qfun, rfun }, settings),
    between(call, { gfun, hfun }, settings),
    between(call, { a, b }, settings),
  ]);
}

/** Each variable takes 21 points at the least, so more than this would take days. */
const MAX_VARIABLES = 8;

/**
 * The integral of `func(x0, x1, …)` over several variables, `x0` innermost. `ranges[i]` is the pair of
 * limits of `xi`, or a function that gives it from the later variables.
 *
 * @example
 * ```ts
 * integrate.nquad((x0, x1) => x0 * x1, [(x1) => [0, x1], [0, 1]]).value; // 0.12500000
 * ```
 */
export function nquad(
  func: (...variables: number[]) => number,
  ranges: readonly FromOuter<readonly number[]>[],
  options?: NquadOptions,
): QuadResult {
  const call = new Call('nquad');
  const limits = pairOf(number());
  listOf(either(limits, callback()))
    .where(
      `a list of 1 to ${MAX_VARIABLES} ranges, each a pair of numbers or a function`,
      ({ length }) => length >= 1 && length <= MAX_VARIABLES,
    )
    .read(call, 'ranges', ranges);
  const oneSet = either(new Rule<unknown>("quad's options", isPlainObject), callback());
  const sets = listOf(oneSet).where(
    `a list of ${ranges.length} of those`,
    ({ length }) => length === ranges.length,
  );
  const { opts } = readOptions(call, options, { opts: either(oneSet, sets).or({}) });

  const levels = ranges.map((range, i): Level => {
    const given: unknown = Array.isArray(opts) ? opts[i] : opts;
    const fixed = typeof given === 'function' ? undefined : readQuadOptions(call, given);
    return {
      range: (outer) => limits.read(call, `ranges[${i}]`, resolve(range, outer)),
      settings: (outer) => fixed ?? readQuadOptions(call, resolve(given, outer)),
    };
  });
  return integrateLevels(call, numericFunction(call, 'func', func), levels);
}
