// Matrices over the pairs of a batch's slices. On the tensor path, call these inside `tidyFor`.
import { lift, where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Centred } from '#core/centred.js';
import { lastAxisRows } from '#core/rearrange.js';
import { dotProducts } from './products.js';

/** A sum of squares that cancels to less than this share of itself is rounding error. */
const NOISE = { host: 2 ** -46, tensor: 2 ** -19 };

/** For each pair of slices, `Σ w u v` over the entries that count in both. */
function pairSums(batch: Batch, weights: Expr = lift(1)): (u: Expr, v?: Expr) => Expr {
  const [sample] = batch.samples;
  // A root on each side keeps the matrix exactly symmetric.
  const weigh = (term: Expr): Expr => sample.fill(0, term.mul(weights.sqrt()));
  return (u, v) => lastAxisRows(dotProducts(batch, weigh(u), v && weigh(v)));
}

export function covarianceMatrix(
  batch: Batch,
  ddof: number,
  { fweights, aweights }: { fweights?: Expr; aweights?: Expr },
): Expr {
  const [sample] = batch.samples;
  const weights = fweights && aweights ? fweights.mul(aweights) : (fweights ?? aweights);
  const { deviations, scale } = new Centred(weights ? sample.keep(weights.eq(0).not()) : sample);
  const x = (weights ? deviations.sub(sample.mean(deviations, weights)) : deviations).mul(scale);
  const [one, sums] = [lift(1), pairSums(batch, weights)];
  const totalOf = (terms: Expr): Expr =>
    sample.included ? pairSums(batch, terms)(one) : sample.sum(terms);

  const total = totalOf(weights ?? one);
  const lost = weights && aweights ? totalOf(weights.mul(aweights)).div(total) : one;
  const freedom = total.sub(lost.mul(ddof));
  // The means of the observations that a pair shares differ from those of the whole slices.
  const products = sample.included
    ? sums(x).sub(sums(x, one).mul(sums(one, x)).div(total))
    : sums(x);
  batch.warnIf(freedom.le(0).max(), 'there are too few observations, so a covariance is NaN');
  return where(freedom.gt(0), products.div(freedom), NaN);
}

export function correlationMatrix(batch: Batch): Expr {
  const [sample] = batch.samples;
  const { deviations: x } = new Centred(sample);
  const [one, sums] = [lift(1), pairSums(batch)];
  const clamp = (r: Expr): Expr => r.atLeast(-1).atMost(1);
  batch.warnIf(
    sample.min().eq(sample.max()),
    'a variable is constant, so its correlations are NaN',
  );
  if (!sample.included) {
    return sample.length === 0
      ? lift(NaN).widen(batch.rows)
      : clamp(sums(x.div(x.square().sum().sqrt())));
  }
  const n = sums(one);
  const [left, right] = [sums(x, one), sums(one, x)];
  const norm = (squares: Expr, sum: Expr): Expr => {
    const centred = squares.sub(sum.square().div(n));
    return where(centred.gt(squares.mul(NOISE[batch.path])), centred.sqrt(), NaN);
  };
  const norms = norm(sums(x.square(), one), left).mul(norm(sums(one, x.square()), right));
  return clamp(sums(x).sub(left.mul(right).div(n)).div(norms));
}
