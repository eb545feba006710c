// Reverse-mode differentiation. The adjoint of a node is the gradient of the loss with respect to
// that node, and is itself an expression, so it is fused and compiled like any other.
import { columns, lift, where, type Expr, type Term } from './expr.js';
import type { Op } from './ops.js';
import type { Trace } from './trace.js';

/** What a node with the given adjoint passes back to its argument at `position`. */
type Rule = (adjoint: Expr, node: Expr, position: number) => Expr;

/**
 * A product in which zero beats NaN and infinity. An entry that was left out, or a branch that was
 * not taken, has an adjoint of zero, and must not spoil the gradient with whatever it computed.
 */
function times(adjoint: Expr, slope: Term): Expr {
  const product = adjoint.mul(slope);
  return where(product.isNaN().and(adjoint.eq(0).or(lift(slope).eq(0))), 0, product);
}

/** As `times` with the reciprocal, which for a large divisor is subnormal, and zero on a GPU. */
function over(adjoint: Expr, divisor: Expr): Expr {
  const quotient = adjoint.div(divisor);
  return where(quotient.isNaN().and(adjoint.eq(0).or(divisor.abs().eq(Infinity))), 0, quotient);
}

function chain(slope: (args: readonly Expr[], result: Expr, position: number) => Term): Rule {
  return (adjoint, node, position) => times(adjoint, slope(node.args, node, position));
}

/** Entries that tie for an extreme share its gradient equally. */
function toExtremes(adjoint: Expr, node: Expr): Expr {
  const chosen = node.args[0].eq(node);
  return where(chosen, adjoint.div(chosen.sum()), 0);
}

function toExtremeOfTwo(adjoint: Expr, node: Expr, position: number): Expr {
  const [a, b] = node.args;
  return where(node.args[position].eq(node), where(a.eq(b), adjoint.mul(0.5), adjoint), 0);
}

/**
 * For each of `cols` columns, the sum of the terms that `at` sends there. Each run of equal targets
 * is summed by doubling: differences of one running total would lose small terms beside large ones.
 */
function scatter(terms: Expr, at: Expr, cols: number): Expr {
  const order = at.argsort();
  const targets = at.take(order);
  let sums = terms.widen(at.cols).take(order);
  for (let step = 1; step < at.cols; step *= 2) {
    const next = columns(at.cols).add(step);
    const inRun = next.lt(at.cols).and(targets.take(next).eq(targets));
    sums = sums.add(where(inRun, sums.take(next), 0));
  }
  const first = targets.countBelow(columns(cols));
  return where(targets.take(first).eq(columns(cols)), sums.take(first), 0);
}

function toTakenColumns(adjoint: Expr, { args: [values, given] }: Expr): Expr {
  const clamped = given
    .floor()
    .atLeast(0)
    .atMost(values.cols - 1);
  const at = where(given.isNaN(), NaN, clamped);
  return at.cols === 1
    ? where(columns(values.cols).eq(at), adjoint, 0)
    : scatter(adjoint, at, values.cols);
}

function reversed(values: Expr): Expr {
  return values.take(lift(values.cols - 1).sub(columns(values.cols)));
}

/** An operation without a rule is constant between its jumps. */
function derivativeRules(): Partial<Record<Op, Rule>> {
  return {
    output: (adjoint) => adjoint,
    copy: (adjoint) => adjoint,
    add: (adjoint) => adjoint,
    sub: (adjoint, _, position) => (position === 0 ? adjoint : adjoint.neg()),
    neg: (adjoint) => adjoint.neg(),
    mul: chain((args, _, position) => args[1 - position]),
    // In two steps, since the square of the divisor may be out of range.
    div: (adjoint, node, position) =>
      over(position === 0 ? adjoint : times(adjoint, node.neg()), node.args[1]),
    abs: chain(([x]) => x.gt(0).sub(x.lt(0))),
    sqrt: chain((_, root) => lift(0.5).div(root)),
    log: (adjoint, { args: [x] }) => over(adjoint, x),
    log1p: (adjoint, { args: [x] }) => over(adjoint, x.add(1)),
    exp: chain((_, result) => result),
    expm1: chain(([x]) => x.exp()),
    pow: chain(([x, y], power, position) =>
      position === 0 ? times(y, x.pow(y.sub(1))) : times(power, x.log()),
    ),
    sin: chain(([x]) => x.cos()),
    cos: chain(([x]) => x.sin().neg()),
    atan2: chain(([y, x], _, position) =>
      (position === 0 ? x : y.neg()).div(x.square().add(y.square())),
    ),
    mantissa: chain(([x], mantissa) => mantissa.div(x)),
    minimum: toExtremeOfTwo,
    maximum: toExtremeOfTwo,
    where: (adjoint, { args: [condition] }, position) =>
      position === 1 ? where(condition, adjoint, 0) : where(condition, 0, adjoint),
    sum: (adjoint) => adjoint,
    min: toExtremes,
    max: toExtremes,
    // Sorting a permutation inverts it, which gives each entry its place in the sorted row.
    sort: (adjoint, { args: [x] }) => adjoint.take(x.argsort().argsort()),
    cumsum: (adjoint, { cols }) => reversed(reversed(adjoint.widen(cols)).cumsum()),
    take: toTakenColumns,
    concat: (adjoint, { args }, position) =>
      adjoint.take(columns(args[position].cols).add(position * args[0].cols)),
  };
}

/** Whether an argument only chooses among values. */
function isSelector(op: Op, position: number): boolean {
  return (op === 'where' && position === 0) || (op === 'take' && position === 1);
}

/**
 * The gradient with respect to the source at `position`, given those of the results. An adjoint of
 * one column stands for the same value in each. For a source that all rows share, each row of the
 * gradient holds that row's part, and the caller adds them up.
 */
export function differentiate(
  { nodes, exprs, results }: Trace,
  upstream: readonly Expr[],
  position: number,
): Expr {
  const rules = derivativeRules();
  const varies: boolean[] = [];
  const carries = (id: number, argument: number): boolean =>
    varies[nodes[id].args[argument]] && !isSelector(nodes[id].op, argument);
  nodes.forEach(({ op, args, value }, id) => {
    varies[id] =
      op === 'operand' ? value === position : op in rules && args.some((_, i) => carries(id, i));
  });

  const adjoints = new Map<number, Expr>();
  // A result that is NaN has no slope, and the other results should keep theirs.
  results.forEach((id, i) => adjoints.set(id, where(exprs[id].args[0].isNaN(), 0, upstream[i])));
  for (let id = nodes.length - 1; id >= 0; id--) {
    const adjoint = adjoints.get(id);
    const rule = rules[nodes[id].op];
    if (adjoint && nodes[id].op === 'operand') {
      return adjoint;
    }
    nodes[id].args.forEach((arg, i) => {
      if (adjoint && rule && carries(id, i)) {
        const part = gather(rule(adjoint, exprs[id], i), exprs[id], exprs[arg]);
        adjoints.set(arg, adjoints.get(arg)?.add(part) ?? part);
      }
    });
  }
  return lift(0);
}

/** An argument that was broadcast along the row gets the sum over the columns that used it. */
function gather(part: Expr, node: Expr, argument: Expr): Expr {
  const wasBroadcast =
    argument.cols === 1 && node.cols > 1 && node.op !== 'concat' && node.op !== 'take';
  return wasBroadcast ? part.widen(node.cols).sum() : part;
}
