// Matrices over the pairs of a batch's slices. On the tensor path, call these inside `tidyFor`.
import { lift, where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Centred } from '#core/centred.js';
import { evaluate } from '#core/evaluate.js';
import { meanOf } from '#core/moments.js';
import { lastAxisRows, toRows } from '#core/rearrange.js';
import type { Sample } from '#core/sample.js';
import { byPrecision, unitOf } from '#core/scaling.js';
import { dotProducts } from './products.js';

/** A sum of squares that cancels to less than this share of itself is rounding error. */
const NOISE = { host: 2 ** -46, tensor: 2 ** -19 };

/** Degrees of freedom that cancel to less than this share of their terms have too few digits left. */
const LEAST_FREEDOM = { host: 2 ** -36, tensor: 2 ** -13 };

interface Weights {
  readonly fweights?: Expr;
  readonly aweights?: Expr;
}

/** For each pair of slices, `Σ w u v` over the entries that count in both. */
function pairSums(batch: Batch, weights: Expr = lift(1)): (u: Expr, v?: Expr) => Expr {
  const [sample] = batch.samples;
  // A root on each side keeps the matrix exactly symmetric.
  const weigh = (term: Expr): Expr => sample.fill(0, term.mul(weights.sqrt()));
  return (u, v) => lastAxisRows(dotProducts(batch, weigh(u), v && weigh(v)));
}

/** For each pair of slices, the sum of terms that all share, over the entries that count in both. */
function pairTotals(batch: Batch, terms: Expr): Expr {
  const [sample] = batch.samples;
  return sample.included ? pairSums(batch)(terms, lift(1)) : sample.sum(terms);
}

/** A column of `rows` values as a row. */
function asRow({ call, path }: Batch, column: Expr, rows: number): Expr {
  return lastAxisRows(evaluate(call, path, rows, [{ expr: column, shape: [rows] }])[0]);
}

/** Whether each observation counts in any slice. */
function usedObservations(batch: Batch): Expr {
  const { call, path, rows } = batch;
  const [sample] = batch.samples;
  if (!sample.included) {
    return lift(1);
  }
  const shape = [rows, sample.length];
  const [included] = evaluate(call, path, rows, [{ expr: sample.fill(0, 1), shape }]);
  return asRow(batch, toRows(included, shape, [0]).max(), sample.length);
}

/** The joint weights, on a scale near 1, and on that scale `Σw - ddof Σwa / Σw` for each pair. */
function jointWeights(
  batch: Batch,
  ddof: number,
  given: Weights,
): { weights: Expr; freedom: Expr } {
  const [f, a] = [given.fweights ?? lift(1), given.aweights ?? lift(1)];
  const used = usedObservations(batch).and(f.gt(0)).and(a.gt(0));
  const greatest = (values: Expr): Expr => where(used, values, 0).max();
  const [unitF, unitA] = [unitOf(greatest(f)), unitOf(greatest(a))];
  const weights = where(f.eq(0).or(a.eq(0)), f.mul(a), f.div(unitF).mul(a.div(unitA)));
  const lost = where(used, a.div(unitA), 0).mul(lift(ddof).div(unitF));

  // The heaviest observations are summed apart, since one that outweighs the rest cancels itself.
  const isTop = weights.eq(greatest(weights));
  const others = where(isTop, 0, weights);
  const [tops, rest] = [pairTotals(batch, isTop), pairTotals(batch, others)];
  const top = tops.mul(greatest(weights));
  const lostAtTop = pairTotals(batch, where(isTop, lost, 0)).div(tops.atLeast(1));
  const excess = top
    .mul(top.sub(lostAtTop).add(rest.mul(2)))
    .add(rest.square().sub(pairTotals(batch, others.mul(lost))));
  // A pair that lacks those observations may have another that does so.
  const noise = where(tops.gt(0), 0, rest.square().mul(LEAST_FREEDOM[batch.path]));
  const isKnown = excess.gt(noise.atLeast(byPrecision(2 ** -110, 2 ** -1000)));
  return { weights, freedom: where(isKnown.or(excess.isNaN()), excess.div(top.add(rest)), 0) };
}

/** The deviations from each slice's mean, in a unit that keeps their products in range. */
function deviationsOf(sample: Sample, weights?: Expr): { x: Expr; unit: Expr } {
  const weighty = weights ? sample.keep(weights.eq(0).not()) : sample;
  const unit = unitOf(weighty.max().mul(0.5).sub(weighty.min().mul(0.5)));
  if (!weights) {
    const { deviations, scale } = new Centred(sample);
    return { x: deviations.mul(scale.div(unit)), unit };
  }
  // A value without weight may be out of range in this unit. Only a NaN of it has any effect.
  const inUnits = where(weights.eq(0), sample.values.mul(0), sample.values.div(unit));
  const shifted = inUnits.sub(meanOf(weighty, weights).div(unit));
  return { x: shifted.sub(sample.mean(shifted, weights)), unit };
}

export function covarianceMatrix(batch: Batch, ddof: number, given: Weights): Expr {
  const [sample] = batch.samples;
  const one = lift(1);
  const weighted = (given.fweights ?? given.aweights) && jointWeights(batch, ddof, given);
  const total = pairTotals(batch, weighted?.weights ?? one);
  const freedom = weighted?.freedom ?? total.sub(ddof);
  const { x, unit } = deviationsOf(sample, weighted?.weights);
  const sums = pairSums(batch, weighted?.weights);
  // The means of the observations that a pair shares differ from those of the whole slices.
  const products = sample.included
    ? sums(x).sub(sums(x, one).mul(sums(one, x)).div(total))
    : sums(x);
  batch.warnIf(
    freedom.le(0).max(),
    `there are too few observations${weighted ? ' of enough weight' : ''}, so a covariance is NaN`,
  );
  const inUnits = where(freedom.gt(0), products.div(freedom), NaN);
  const otherUnit = asRow(batch, unit, batch.rows);
  const both = unit.mul(otherUnit);
  return where(
    both.gt(0).and(both.isFinite()),
    inUnits.mul(both),
    inUnits.mul(unit).mul(otherUnit),
  );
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
