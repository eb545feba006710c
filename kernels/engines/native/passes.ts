// Describes a map or a reduction for cpp/pass.h.
import { cached } from '#kernels/cached.js';
import type { MapStep, ReduceStep } from '#kernels/contracts/plan.js';
import type { Expr } from '#kernels/formula/expr.js';
import { lower } from '#kernels/formula/lower.js';
import type { Formula, Node, Trace } from '#kernels/formula/trace.js';
import type { Precision } from '#kernels/storage.js';
import { chooseFolds } from '../cpu/folds.js';
import { list, type Description } from './addon.js';
import { compile, type Code } from './code.js';

/** In the order of `Fold`. */
const FOLDS = ['sum', 'min', 'max', 'logarithms', 'squares', 'nans'] as const;
type Fold = (typeof FOLDS)[number];

type Pass = MapStep | ReduceStep;

interface Terms {
  readonly formula: Formula;
  readonly folds: readonly Fold[];
}

const compiled = {
  float32: new WeakMap<Pass, [Description, Code]>(),
  float64: new WeakMap<Pass, [Description, Code]>(),
};

/** Each instruction is a sweep over a line, so a sum takes in the last steps of its term if it can. */
function absorb(nodes: readonly Node[], term: number): [Fold, number] {
  const { op, args } = nodes[term];
  if (op === 'mul' && args[0] === args[1]) {
    return ['squares', args[0]];
  }
  const inner = op === 'not' ? nodes[args[0]] : undefined;
  return inner?.op === 'eq' && inner.args[0] === inner.args[1]
    ? ['nans', inner.args[0]]
    : ['sum', term];
}

/**
 * Where every term is `where(c, x, 0)` with a `c` that holds for whole rows, a last result that tells
 * whether any `c` does. The pass is skipped for the rows where none does; see `Sample.sumIf`.
 */
function withGuard({ nodes, results }: Formula, exprs: readonly Expr[]): Formula | undefined {
  const isConditional = ({ op, args: [condition, , other] }: Node): boolean =>
    op === 'where' &&
    exprs[condition].cols === 1 &&
    nodes[other].op === 'constant' &&
    nodes[other].value === 0;
  if (!results.every((term) => isConditional(nodes[term]))) {
    return undefined;
  }
  const extended = [...nodes];
  const guard = results
    .map((term) => nodes[term].args[0])
    .reduce((any, condition) => extended.push({ op: 'or', args: [any, condition], value: 0 }) - 1);
  return { nodes: extended, results: [...results, guard] };
}

function chooseTerms(step: ReduceStep, exprs: readonly Expr[]): Terms {
  const guarded = step.reductions.every((op) => op === 'sum') && withGuard(step.formula, exprs);
  if (guarded) {
    return { formula: guarded, folds: step.reductions };
  }
  const { formula, folds } = chooseFolds(step);
  const chosen = formula.results.map((term, i): [Fold, number] =>
    folds[i] === 'sum' ? absorb(formula.nodes, term) : [folds[i], term],
  );
  return {
    formula: { nodes: formula.nodes, results: chosen.map(([, term]) => term) },
    folds: chosen.map(([fold]) => fold),
  };
}

function compilePass(
  step: Pass,
  exprs: readonly Expr[],
  precision: Precision,
): [Description, Code] {
  const { formula, folds } =
    step.kind === 'reduce' ? chooseTerms(step, exprs) : { ...step, folds: [] };
  const usesColumn = lower(formula, precision).nodes.some(({ op }) => op === 'column');
  const isGuarded = formula.results.length > step.targets.length;
  // A map over a single column goes from row to row as any other goes from column to column.
  const axis = step.kind === 'map' && exprs[step.targets[0]].cols === 1 ? 'rows' : 'cols';
  const varying = [...step.operands.map((id) => exprs[id][axis] > 1), true];
  return [
    [usesColumn, isGuarded, list(folds.map((fold) => FOLDS.indexOf(fold)))],
    compile(formula, precision, varying),
  ];
}

export function describePass(
  step: Pass,
  { exprs, parameters }: Trace,
  precision: Precision,
): Description {
  const [options, code] = cached(compiled[precision], step, () =>
    compilePass(step, exprs, precision),
  );
  return [options, code(parameters)];
}
