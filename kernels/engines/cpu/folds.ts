import type { ReduceStep } from '#kernels/contracts/plan.js';
import { antilog } from '#kernels/formula/antilog.js';
import type { Fold } from '#kernels/formula/ops.js';
import type { Formula } from '#kernels/formula/trace.js';

export type { Fold };

/** A fold for each reduction of a pass, and the formula of the terms that they take. */
export function chooseFolds({ formula, reductions }: ReduceStep): {
  formula: Formula;
  folds: Fold[];
} {
  const nodes = [...formula.nodes];
  const factors = formula.results.map((term, i) =>
    reductions[i] === 'sum' ? antilog(nodes, term) : undefined,
  );
  return {
    formula: { nodes, results: formula.results.map((term, i) => factors[i] ?? term) },
    folds: reductions.map((op, i) => (factors[i] === undefined ? op : 'logarithms')),
  };
}
