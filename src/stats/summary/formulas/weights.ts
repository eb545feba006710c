import { sharedRow, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { evaluateNow } from '#core/evaluate.js';
import { isTensor } from '#core/input.js';
import { perRow } from '#core/per-row.js';
import type { Sample } from '#core/sample.js';
import { moderated, unitOf } from '#core/scaling.js';

/** Weights within this factor of 1 leave float32 room for far smaller ones beside them. */
const COMFORTABLE = 2 ** 60;

/**
 * The weights of a batch's sample, if it has any. Plain weights on their way to float32 are scaled by
 * a power of two where they would not fit, so that their ratios hold and they stay huge or tiny.
 */
export function weightsOf(batch: Batch, group = 0, position = 0): Expr | undefined {
  const weights = batch.companions[group].at(position);
  const given = batch.groups[group].inputs[position + 1];
  if (!weights || batch.path === 'host' || isTensor(given) || given.data.every(isComfortable)) {
    return weights;
  }
  const [values] = evaluateNow(batch.call, 'host', weights.rows, [moderated(weights, COMFORTABLE)]);
  return weights.rows === 1 ? sharedRow(values) : perRow(values, weights.cols);
}

function isComfortable(weight: number): boolean {
  const size = Math.abs(weight);
  return size === 0 || (size > 1 / COMFORTABLE && size < COMFORTABLE);
}

/** Weights in the same ratios, exactly, with the greatest of each slice near 1. */
export function relativeWeights(sample: Sample, weights: Expr): Expr {
  return weights.div(unitOf(sample.max(weights.abs())));
}
