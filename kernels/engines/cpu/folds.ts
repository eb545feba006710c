import type { ReduceStep } from '#kernels/contracts/plan.js';
import type { ReductionOp } from '#kernels/formula/ops.js';
import type { Formula, Node } from '#kernels/formula/trace.js';

/** `logarithms` sums the logarithms of its terms by multiplying them, which spares nearly all. */
export type Fold = ReductionOp | 'logarithms';

/** For a term `log x` or `where(c, log x, 0)`, the node of which it is the logarithm. May add nodes. */
function antilog(nodes: Node[], term: number): number | undefined {
  const { op, args } = nodes[term];
  if (op === 'log') {
    return args[0];
  }
  const [, chosen, other] = args.map((arg) => nodes[arg]);
  if (op !== 'where' || chosen.op !== 'log' || other.op !== 'constant' || other.value !== 0) {
    return undefined;
  }
  const one = nodes.push({ op: 'constant', args: [], value: 1 }) - 1;
  return nodes.push({ op: 'where', args: [args[0], chosen.args[0], one], value: 0 }) - 1;
}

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
