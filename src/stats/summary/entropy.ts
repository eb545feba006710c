import { where, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { nullable, number, optionalArray, readOptions } from '#core/options.js';
import type { Sample } from '#core/sample.js';
import { byPrecision, unitOf } from '#core/scaling.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None, OptionOr, Reduced, Together } from '#core/types.js';
import { withSecondArray } from './arguments.js';
import { weightsOf } from './formulas/weights.js';

export interface EntropyOptions extends ReductionOptions {
  /** The distribution to take the relative entropy from. It may also be the second argument. */
  qk?: Data;
  /** Of the logarithm; e by default, and 2 for bits. */
  base?: number | null;
}

/** Each value's share of its slice's sum, and the logarithm of that, which also holds near 0 and 1. */
function proportions(sample: Sample, values: Expr): { share: Expr; log: Expr } {
  const greatest = sample.max(values.abs());
  const unit = unitOf(greatest);
  const relative = values.div(unit);
  const total = sample.sum(relative);
  const share = relative.div(total);
  const vanishes = share.abs().lt(byPrecision(2 ** -126, 2 ** -1022));
  const logTotal = total.abs().log().add(unit.log());
  const log = where(vanishes, values.abs(), share)
    .log()
    .sub(where(vanishes, logTotal, 0));
  const isGreatest = values.abs().eq(greatest);
  const others = sample.sum(where(isGreatest, 0, relative)).div(total);
  return { share, log: where(isGreatest.and(share.gt(0.75)), others.neg().log1p(), log) };
}

function shannonEntropy(sample: Sample): Expr {
  const { share: p, log } = proportions(sample, sample.values);
  return sample.sum(where(p.eq(0), 0, where(p.lt(0), -Infinity, p.mul(log).neg())));
}

function relativeEntropy(sample: Sample, qk: Expr): Expr {
  const [p, q] = [proportions(sample, sample.values), proportions(sample, qk)];
  const term = where(p.share.eq(0).and(q.share.ge(0)), 0, p.share.mul(p.log.sub(q.log)));
  return sample.sum(where(p.share.lt(0).or(q.share.lt(0)), Infinity, term));
}

/**
 * The Shannon entropy `-Σ p log p`, or with `qk` the Kullback-Leibler divergence `Σ p log(p / q)`.
 * Each slice is first scaled to add up to 1, so counts will do.
 *
 * @example
 * ```ts
 * stats.entropy([1, 1, 2], { base: 2 }); // 1.5
 * stats.entropy([1, 0], [1, 3], { base: 2 }); // 2
 * ```
 */
export function entropy<P extends Data, const O extends EntropyOptions = None>(
  pk: P,
  options?: Exactly<O, EntropyOptions>,
): Reduced<Together<P, OptionOr<O, 'qk', never>>, O>;
export function entropy<
  P extends Data,
  Q extends Data,
  const O extends Omit<EntropyOptions, 'qk'> = None,
>(pk: P, qk: Q, options?: Exactly<O, Omit<EntropyOptions, 'qk'>>): Reduced<Together<P, Q>, O>;
export function entropy(pk: Data, second?: unknown, options?: unknown): unknown {
  const call = new Call('entropy');
  const { qk, base, ...settings } = readOptions(
    call,
    withSecondArray(call, 'qk', second, options),
    {
      ...reductionSchema(),
      qk: optionalArray(),
      base: nullable(number().where('a positive number', (value) => value > 0)).or(null),
    },
  );
  const batch = new Batch(
    call,
    [{ arrays: qk === undefined || qk === null ? { pk } : { pk, qk } }],
    settings,
  );
  const [[sample], other] = [batch.samples, weightsOf(batch)];
  const nats = other ? relativeEntropy(sample, other) : shannonEntropy(sample);
  return batch.compute({ result: batch.reduced(base === null ? nats : nats.div(Math.log(base))) })
    .result;
}
