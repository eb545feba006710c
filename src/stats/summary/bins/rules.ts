// Rules for the width of a histogram's bins, under NumPy's names.
import { lift, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { LimitError } from '#core/errors.js';
import { skewnessOf, stdOf } from '#core/moments.js';
import type { Sample } from '#core/sample.js';
import { middleOf, quantileOf } from '../formulas/quantiles.js';
import { MAX_BINS, type Range } from './grid.js';

export const BIN_RULES = ['auto', 'fd', 'doane', 'scott', 'rice', 'sturges', 'sqrt'] as const;
export type BinRule = (typeof BIN_RULES)[number];

interface Summary {
  readonly n: number;
  readonly span: number;
  /** What `spreadFor` computes for the rule. */
  readonly spread: number;
}

function spreadFor(rule: BinRule, sample: Sample): Expr {
  if (rule === 'auto' || rule === 'fd') {
    const quartiles = quantileOf(sample, [0.25, 0.75], 'linear', middleOf(sample));
    return quartiles.take(1).sub(quartiles.take(0));
  }
  if (rule === 'doane') {
    return skewnessOf(sample).abs();
  }
  return rule === 'scott' ? stdOf(sample, 0) : lift(0);
}

function widthBy(rule: BinRule, summary: Summary): number {
  const { n, span, spread } = summary;
  switch (rule) {
    case 'sqrt':
      return span / Math.sqrt(n);
    case 'sturges':
      return span / (Math.log2(n) + 1);
    case 'rice':
      return span / (2 * n ** (1 / 3));
    case 'scott':
      return Math.cbrt((24 * Math.sqrt(Math.PI)) / n) * spread;
    case 'fd':
      return 2 * spread * n ** (-1 / 3);
    case 'doane': {
      const errorOfSkewness = Math.sqrt((6 * (n - 2)) / ((n + 1) * (n + 3)));
      return n > 2 ? span / (1 + Math.log2(n) + Math.log2(1 + spread / errorOfSkewness)) : 0;
    }
    case 'auto':
      return Math.min(
        Math.max(widthBy('fd', summary), widthBy('sqrt', summary) / 2),
        widthBy('sturges', summary),
      );
  }
}

/** The number of bins that a rule gives for a batch of one slice. It reads from the device. */
export function countByRule(batch: Batch, rule: BinRule, range: Range | null): number {
  if (batch.rows !== 1) {
    throw batch.call.error(`bins '${rule}' needs a single slice, but there are ${batch.rows}`);
  }
  const [all] = batch.samples;
  const sample = range ? all.keep(all.values.ge(range[0]).and(all.values.le(range[1]))) : all;
  const { n, min, max, spread } = batch.readNow({
    n: sample.count,
    min: sample.min(),
    max: sample.max(),
    spread: spreadFor(rule, sample),
  });
  const span = max[0] - min[0];
  const width = widthBy(rule, { n: n[0], span, spread: spread[0] });
  if (!(width > 0 && Number.isFinite(span))) {
    return 1;
  }
  const count = Math.ceil((range ? range[1] - range[0] : span) / width);
  if (count > MAX_BINS) {
    throw batch.call.error(
      `bins '${rule}' gives ${count} bins, and at most ${MAX_BINS} are possible`,
      LimitError,
    );
  }
  return count;
}
