import { Call } from '#core/call.js';
import { mapElements } from '#core/elementwise.js';
import { LimitError } from '#core/errors.js';
import { boolean, oneOf, readOptions, Rule } from '#core/options.js';
import type { Data, Elementwise, Exactly, None, OptionOr } from '#core/types.js';
import * as scalars from './scalar/counting.js';

export interface FactorialOptions {
  /** Give a `bigint`. The arguments must then be single integers. */
  exact?: boolean;
  /** For negative `n`: 0 with `'zero'`, the default, or `Γ(n + 1)` with `'complex'`. */
  extend?: 'zero' | 'complex';
}

export interface CombOptions extends Pick<FactorialOptions, 'exact'> {
  /** Let an item be chosen more than once. */
  repetition?: boolean;
}

/** A `bigint` with `exact: true`, and otherwise one value for each entry. */
export type Counted<Inputs, Options> =
  OptionOr<Options, 'exact', false> extends infer Exact
    ? Exact extends true
      ? bigint
      : Elementwise<Inputs>
    : never;

/** About ten million digits, which take seconds. */
const MAX_BITS = 2 ** 25;

function readInteger(call: Call, name: string, value: unknown): bigint {
  const rule = new Rule<number | bigint>(
    'a bigint or a safe integer when exact is true',
    (given) => typeof given === 'bigint' || Number.isSafeInteger(given),
  );
  return BigInt(rule.read(call, name, value));
}

function checkProductSize(call: Call, factors: bigint, largest: bigint): void {
  if (Number(factors) * largest.toString(2).length > MAX_BITS) {
    const message = `the exact product of ${factors} factors is too large; use gammaln for its logarithm`;
    throw call.error(message, LimitError);
  }
}

/**
 * The factorial `n! = Γ(n + 1)`, or 0 for negative `n`. Beyond 170 it is infinite unless `exact`.
 * Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.factorial([3, 4, 5]); // [6, 24, 120]
 * String(special.factorial(25, { exact: true })); // '15511210043330985984000000'
 * ```
 */
export function factorial<N extends Data, const O extends FactorialOptions = None>(
  n: N,
  options?: Exactly<O, FactorialOptions>,
): Counted<N, O> {
  const call = new Call('factorial');
  const { exact, extend } = readOptions(call, options, {
    exact: boolean().or(false),
    extend: oneOf(['zero', 'complex']).or('zero'),
  });
  if (!exact) {
    const scalar = extend === 'zero' ? scalars.factorial : scalars.extendedFactorial;
    return mapElements(call, { n }, { scalar });
  }
  if (extend !== 'zero') {
    throw call.error("extend must be 'zero' when exact is true");
  }
  const last = readInteger(call, 'n', n);
  checkProductSize(call, last, last);
  return (last < 0n ? 0n : scalars.productOfRange(1n, last)) as Counted<N, O>;
}

function combWithRepetition(n: number, k: number): number {
  return k === 0 && n >= 0 ? 1 : scalars.comb(n + k - 1, k);
}

function exactComb(call: Call, n: bigint, k: bigint, repetition: boolean): bigint {
  const pool = repetition && k > 0n ? n + k - 1n : n;
  if (k < 0n || k > pool) {
    return 0n;
  }
  const factors = k < pool - k ? k : pool - k;
  checkProductSize(call, factors, pool);
  return scalars.exactComb(pool, factors);
}

/**
 * The number of ways to choose `k` of `n` items, `n! / (k! (n - k)!)`, or 0 unless `0 ≤ k ≤ n`.
 * Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.comb(52, 5); // 2598960
 * special.comb(3, 2, { repetition: true }); // 6
 * String(special.comb(100, 50, { exact: true })); // '100891344545564193334812497256'
 * ```
 */
export function comb<N extends Data, K extends Data, const O extends CombOptions = None>(
  n: N,
  k: K,
  options?: Exactly<O, CombOptions>,
): Counted<N | K, O> {
  const call = new Call('comb');
  const { exact, repetition } = readOptions(call, options, {
    exact: boolean().or(false),
    repetition: boolean().or(false),
  });
  if (!exact) {
    return mapElements(call, { n, k }, { scalar: repetition ? combWithRepetition : scalars.comb });
  }
  const count = exactComb(call, readInteger(call, 'n', n), readInteger(call, 'k', k), repetition);
  return count as Counted<N | K, O>;
}
