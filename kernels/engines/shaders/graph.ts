// Decides which nodes of a trace a GPU stores, and in which order. `passes.ts` groups them into shaders.
import { cached } from '#kernels/cached.js';
import { findReads, relieveCrowding } from '#kernels/contracts/reads.js';
import { isReduction, isRowOp, type Op } from '#kernels/formula/ops.js';
import type { Node, Trace } from '#kernels/formula/trace.js';

/** The longest row that is reduced in one pass, so that the same shader can go on to use the result. */
export const SHORT_ROW = 1024;

export interface Graph extends Trace {
  /** The nodes that are computed once and kept, each after those that it reads. */
  readonly stored: readonly number[];
  /** For each node, the stored nodes that computing it reads. */
  readonly reads: readonly (readonly number[])[];
  /** For each stored node, the stored nodes that read it. */
  readonly users: ReadonlyMap<number, readonly number[]>;
  /** Those of `reads` that it goes through column by column. */
  readonly sweeps: readonly (readonly number[])[];
  /** The stored nodes of one column that can pass from one to the next within a shader. */
  readonly chained: ReadonlySet<number>;
  /** A node reads only nodes of lower levels, or chained nodes of its own. */
  readonly levels: readonly number[];
}

/** Whether an operation has a shader of its own, whatever the formula around it. */
export function isFixed(op: Op): boolean {
  return isRowOp(op) && op !== 'take';
}

/** Gives each `concat` all its parts as arguments. A sort reads two parts without joining them first. */
function flattenJoins(given: readonly Node[]): Node[] {
  const nodes: Node[] = [];
  const partsOf = (id: number): readonly number[] =>
    nodes[id].op === 'concat' ? nodes[id].args : [id];
  for (const node of given) {
    const readsParts =
      node.op === 'concat' || (node.op === 'sort' && partsOf(node.args[0]).length === 2);
    nodes.push(readsParts ? { ...node, args: node.args.flatMap(partsOf) } : node);
  }
  return nodes;
}

function isLongReduction({ nodes, exprs }: Trace, id: number): boolean {
  return isReduction(nodes[id].op) && exprs[id].args[0].cols > SHORT_ROW;
}

function chooseStored(trace: Trace): Set<number> {
  const stored = new Set<number>();
  const followsRow = new Set<number>();
  trace.nodes.forEach(({ op, args }, id) => {
    const startsChain = op === 'take' || (isReduction(op) && !isLongReduction(trace, id));
    const goesOn = args.some((arg) => followsRow.has(arg));
    if (trace.exprs[id].cols === 1 && (startsChain || goesOn)) {
      followsRow.add(id);
      stored.add(id);
    }
    if (op === 'operand' || op === 'output' || isReduction(op) || isFixed(op)) {
      stored.add(id);
    }
    if (isRowOp(op)) {
      (op === 'take' ? [args[0]] : args).forEach((arg) => stored.add(arg));
    }
  });
  return stored;
}

/** The stored nodes that the results depend on, in ascending order. */
function findNeeded(results: readonly number[], reads: Graph['reads']): number[] {
  const needed = new Set(results);
  needed.forEach((id) => reads[id].forEach((read) => needed.add(read)));
  return [...needed].sort((a, b) => a - b);
}

/** The nodes that the reductions of three or more unrelated arrays read, such as a pooled median. */
function findHubs({ nodes, stored, reads, sweeps }: Omit<Graph, 'levels'>): Set<number> {
  const served = new Map<number, (readonly number[])[]>();
  for (const id of stored.filter(
    (each) => isReduction(nodes[each].op) && sweeps[each].length > 0,
  )) {
    for (const read of reads[id]) {
      const known = cached(served, read, () => []);
      if (!known.flat().some((array) => sweeps[id].includes(array))) {
        known.push(sweeps[id]);
      }
    }
  }
  return new Set([...served.keys()].filter((id) => served.get(id)!.length >= 3));
}

/** Chained nodes come as late as they can, to join the shader that uses them; the rest come early. */
function findLevels(graph: Omit<Graph, 'levels'>): number[] {
  const { exprs, stored, reads, chained } = graph;
  // A hub ends its chain, or it would tie the work on all the arrays into one.
  const hubs = findHubs(graph);
  function gap(read: number, id: number): number {
    const canShare = chained.has(read) && chained.has(id) && exprs[read].rows === exprs[id].rows;
    return canShare && !hubs.has(read) ? 0 : 1;
  }
  const levels: number[] = [];
  for (const id of stored) {
    levels[id] = reads[id].reduce(
      (level, read) => Math.max(level, levels[read] + gap(read, id)),
      0,
    );
  }
  const latest: number[] = [];
  for (const id of [...stored].reverse()) {
    if (chained.has(id)) {
      levels[id] = latest[id];
    }
    for (const read of reads[id]) {
      latest[read] = Math.min(latest[read] ?? Infinity, levels[id] - gap(read, id));
    }
  }
  return levels;
}

export function toGraph(given: Trace): Graph {
  const trace = { ...given, nodes: flattenJoins(given.nodes) };
  const { nodes, exprs } = trace;
  const chosen = chooseStored(trace);
  const reads = relieveCrowding(trace, chosen);
  const stored = findNeeded(trace.results, reads);
  const sweeps = findReads(nodes, chosen, ({ op, args }) =>
    args.slice(op === 'take' ? 1 : 0).filter((arg) => exprs[arg].cols > 1),
  );
  const users = new Map<number, number[]>();
  stored.forEach((id) => reads[id].forEach((read) => cached(users, read, () => []).push(id)));
  const canChain = (id: number): boolean => {
    const { op } = nodes[id];
    const isApart = op === 'operand' || op === 'output' || isFixed(op);
    return exprs[id].cols === 1 && !isApart && !isLongReduction(trace, id);
  };
  const chained = new Set(stored.filter(canChain));
  const graph = { ...trace, stored, reads, users, sweeps, chained };
  return { ...graph, levels: findLevels(graph) };
}
