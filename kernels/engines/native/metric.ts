// Describes a metric for cpp/tiles.h.
import { cached } from '#kernels/cached.js';
import { summationBlock, type Metric } from '#kernels/contracts/pairwise.js';
import { operand, type Expr } from '#kernels/formula/expr.js';
import { lower } from '#kernels/formula/lower.js';
import { trace, type Formula } from '#kernels/formula/trace.js';
import type { Precision } from '#kernels/storage.js';
import type { Description } from './addon.js';
import { compile, type Code } from './code.js';

/** The terms that have a loop of their own, in the order of `Term`. Any other is interpreted. */
const TERMS: readonly [Metric['combine'], (u: Expr, v: Expr, w: Expr) => Expr][] = [
  ['sum', (u, v) => u.sub(v).square()],
  ['sum', (u, v, w) => u.sub(v).square().mul(w)],
  ['sum', (u, v) => u.sub(v).abs()],
  ['max', (u, v) => u.sub(v).abs()],
  ['sum', (u, v) => u.mul(v)],
];

const compiled = new Map<string, { term: number; terms: Code; finish: Code }>();

function findTerm({ terms, combine }: Metric, precision: Precision): number {
  const spell = (formula: Formula): string => JSON.stringify(lower(formula, precision));
  const own = spell(terms);
  const found = TERMS.findIndex(
    ([fold, term]) =>
      fold === combine && own === spell(trace([term(operand(0), operand(1), operand(2))])),
  );
  return found < 0 ? TERMS.length : found;
}

export function describeMetric(
  { metric, dims, split = false }: { metric: Metric; dims: number; split?: boolean },
  precision: Precision,
): Description {
  const { term, terms, finish } = cached(compiled, precision + metric.signature, () => ({
    term: findTerm(metric, precision),
    terms: compile(metric.terms, precision, [true, true, true]),
    finish: compile(
      metric.finish,
      precision,
      metric.terms.results.map(() => true),
    ),
  }));
  const { combine, weighted, parameters } = metric;
  const options = [term, combine === 'max', weighted, split];
  return [options, dims, summationBlock(dims), terms(parameters), finish(parameters)];
}
