import { cached } from '../cached.js';
import { isReduction, isRowOp, type ReductionOp, type RowOp } from '../formula/ops.js';
import type { Formula, Node, Trace } from '../formula/trace.js';
import { MAX_OPERANDS, relieveCrowding, union } from './reads.js';

/** The sums of one pass stay in registers. */
const MAX_REDUCTIONS = 4;

interface Transfer {
  /** The stored nodes that the step reads; in a formula, operand `i` is `operands[i]`. */
  readonly operands: readonly number[];
  readonly targets: readonly number[];
}

export interface MapStep extends Transfer {
  readonly kind: 'map';
  readonly formula: Formula;
}

export interface ReduceStep extends Transfer {
  readonly kind: 'reduce';
  readonly formula: Formula;
  readonly reductions: readonly ReductionOp[];
}

export interface RowStep extends Transfer {
  readonly kind: RowOp;
}

/** One pass over the data. Elementwise work is fused into the pass that uses it. */
export type Step = MapStep | ReduceStep | RowStep;

/** The nodes that must have an array of their own. */
function chooseStored({ nodes }: Trace): Set<number> {
  const stored = new Set<number>();
  nodes.forEach(({ op, args }, id) => {
    if (op === 'operand' || op === 'output' || isReduction(op) || isRowOp(op)) {
      stored.add(id);
    }
    if (isRowOp(op)) {
      args.forEach((arg) => stored.add(arg));
    }
  });
  return stored;
}

function fuse(
  nodes: readonly Node[],
  operands: readonly number[],
  results: readonly number[],
): Formula {
  const bind = (node: Node, id: number): Node =>
    operands.includes(id) ? { op: 'operand', args: [], value: operands.indexOf(id) } : node;
  return { nodes: nodes.map(bind), results };
}

function schedule(traced: Trace): Step[] {
  const { nodes, exprs } = traced;
  const stored = chooseStored(traced);
  const reads = relieveCrowding(traced, stored);
  const depths: number[] = [];
  for (const list of reads) {
    depths.push(1 + Math.max(0, ...list.map((read) => depths[read])));
  }

  function canJoin(pass: readonly number[], id: number): boolean {
    const [first] = pass;
    if (!isReduction(nodes[first].op) || !isReduction(nodes[id].op)) {
      return false;
    }
    const [a, b] = [exprs[first].args[0], exprs[id].args[0]];
    return (
      depths[first] === depths[id] &&
      a.rows === b.rows &&
      a.cols === b.cols &&
      pass.length < MAX_REDUCTIONS &&
      union([...pass, id].map((member) => reads[member])).length <= MAX_OPERANDS
    );
  }

  function toStep(targets: readonly number[]): Step {
    const { op, args } = nodes[targets[0]];
    if (isRowOp(op)) {
      return { kind: op, operands: args, targets };
    }
    const operands = union(targets.map((target) => reads[target]));
    if (!isReduction(op)) {
      return { kind: 'map', operands, targets, formula: fuse(nodes, operands, targets) };
    }
    const terms = targets.map((target) => nodes[target].args[0]);
    const reductions = targets.map((target) => nodes[target].op).filter(isReduction);
    return { kind: 'reduce', operands, targets, reductions, formula: fuse(nodes, operands, terms) };
  }

  const computed = [...stored].filter((id) => nodes[id].op !== 'operand');
  const passes: number[][] = [];
  for (const id of computed.sort((a, b) => depths[a] - depths[b])) {
    const pass = passes.find((members) => canJoin(members, id));
    if (pass) {
      pass.push(id);
    } else {
      passes.push([id]);
    }
  }
  return passes.map(toStep);
}

const plans = new Map<string, readonly Step[]>();

/** The passes that compute a trace. Traces of one signature share the same step objects. */
export function plan(traced: Trace): readonly Step[] {
  return cached(plans, traced.signature, () => schedule(traced));
}
