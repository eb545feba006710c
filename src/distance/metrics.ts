import type { Expr } from '../../kernels/formula/expr.js';
import type { PairFormula } from '../../kernels/pairwise/job.js';
import { oneOf, type Rule } from '../core/options.js';
import { Sample } from '../core/sample.js';
import { Centred } from '../stats/summary/centred.js';

export interface MetricDefinition extends PairFormula {
  /** Transforms each row once, before the pairs are formed. */
  prepare?(rows: Expr): Expr;
}

// Subtracting first keeps near-duplicate rows accurate and identical ones at exactly zero, which
// the matrix-product form `u² + v² - 2uv` does not.
function squaredDifference(u: Expr, v: Expr): Expr[] {
  return [u.sub(v).square()];
}

function toUnitLength(rows: Expr): Expr {
  const scaled = rows.div(rows.abs().max().detach());
  return scaled.div(scaled.square().sum().sqrt());
}

/** For unit vectors, `1 - u·v` is `|u - v|² / 2`. */
const COSINE: MetricDefinition = {
  prepare: toUnitLength,
  terms: squaredDifference,
  finish: (total) => total.mul(0.5).atMost(2),
};

export const METRICS = {
  euclidean: { terms: squaredDifference, finish: (total) => total.sqrt() },
  sqeuclidean: { terms: squaredDifference, finish: (total) => total },
  cityblock: { terms: (u, v) => [u.sub(v).abs()], finish: (total) => total },
  cosine: COSINE,
  correlation: {
    ...COSINE,
    prepare: (rows) => toUnitLength(new Centred(new Sample(rows)).deviations),
  },
} satisfies Record<string, MetricDefinition>;

export type MetricName = keyof typeof METRICS;

export interface MetricOptions {
  /** `'euclidean'` by default. */
  metric?: MetricName;
}

export function metricRule(): Rule<MetricName> {
  return oneOf(Object.keys(METRICS) as MetricName[]).or('euclidean');
}
