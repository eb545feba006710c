import { where, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { boolean, optionalArray, readOptions } from '#core/options.js';
import type { Sample } from '#core/sample.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None, OptionOr, Reduced, Together } from '#core/types.js';

export interface LogsumexpOptions extends ReductionOptions {
  /** A factor for each exponential, broadcast against `a`. It may be negative. */
  b?: Data;
  /** Give the logarithm of the sum's size with its sign, where a negative sum would give NaN. */
  returnSign?: boolean;
}

/** The number `sign · exp(value)`. */
export interface SignedLog<Values = number> {
  readonly value: Values;
  /** -1, 0 or 1. */
  readonly sign: Values;
}

type Values<A, O> = Reduced<Together<A, OptionOr<O, 'b', never>>, O, null>;

export type LogsumexpResult<A, O> =
  OptionOr<O, 'returnSign', false> extends infer Signed
    ? Signed extends true
      ? SignedLog<Values<A, O>>
      : Values<A, O>
    : never;

/** The largest terms are kept apart, so that `log1p` sees the rest (Blanchard and others, 2021). */
function signedLogOfSum(exponents: Sample, factors?: Expr): SignedLog<Expr> {
  const sample = factors ? exponents.keep(factors.eq(0).not()) : exponents;
  const peak = sample.max().detach();
  const atPeak = sample.values.eq(peak);
  const scaled = where(atPeak.and(peak.isFinite().not()), 0, sample.values.sub(peak)).exp();
  const terms = factors ? scaled.mul(factors) : scaled;
  const top = sample.sum(where(atPeak, terms, 0));
  const rest = sample.sum(where(atPeak, 0, terms));
  const sum = top.add(rest);
  const logSize = where(
    rest.abs().lt(top.abs()),
    top.abs().log().add(rest.div(top).log1p()),
    sum.abs().log(),
  );
  const value = peak.add(logSize);
  const sign = where(value.eq(-Infinity), 0, where(sum.lt(0), -1, 1));
  return { value, sign: where(value.isNaN(), NaN, sign) };
}

/**
 * `log Σ b exp(a)` without overflow or underflow: the sum of probabilities that are held as
 * logarithms. By default it sums over all axes.
 *
 * @example
 * ```ts
 * special.logsumexp([1000, 1000]); // 1000.693147
 * special.logsumexp([1, 2], { b: [1, -1], returnSign: true }).sign; // -1
 * ```
 */
export function logsumexp<A extends Data, const O extends LogsumexpOptions = None>(
  a: A,
  options?: Exactly<O, LogsumexpOptions>,
): LogsumexpResult<A, O> {
  const call = new Call('logsumexp', { differentiable: true });
  const { b, returnSign, ...settings } = readOptions(call, options, {
    ...reductionSchema(null),
    b: optionalArray(),
    returnSign: boolean().or(false),
  });
  const arrays = b === undefined || b === null ? { a } : { a, b };
  const batch = new Batch(call, [{ arrays }], settings);
  const { value, sign } = signedLogOfSum(batch.samples[0], ...batch.companions[0]);
  const result = returnSign
    ? batch.compute({ value: batch.reduced(value), sign: batch.reduced(sign) })
    : batch.compute({ value: batch.reduced(where(sign.lt(0), NaN, value)) }).value;
  return result as LogsumexpResult<A, O>;
}
