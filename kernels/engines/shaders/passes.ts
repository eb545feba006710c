// The plan of a row program on a GPU, where a pass costs more than on a CPU and so takes on more.
import { cached } from '#kernels/cached.js';
import { isReduction, type RowOp } from '#kernels/formula/ops.js';
import type { Trace } from '#kernels/formula/trace.js';
import { cutChain, findChains, groupBy, resultsOf } from './chains.js';
import { fuse, type Fused } from './fuse.js';
import { isFixed, SHORT_ROW, toGraph, type Graph } from './graph.js';

export type FixedOp = Exclude<RowOp, 'take' | 'tally'>;

interface Transfer {
  /** The stored nodes that the pass reads. */
  readonly inputs: readonly number[];
  readonly targets: readonly number[];
}

/** `reduce` gives a column for each target, and `copy` makes an output of a stored node. */
export type Pass = Transfer &
  ({ readonly kind: FixedOp | 'copy' } | ({ readonly kind: 'map' | 'reduce' } & Fused));

function schedule(graph: Graph, maxResults: number): Pass[] {
  const { nodes, exprs, stored, chained, levels } = graph;
  const passes: Pass[] = [];
  const places = new Map<number, { first: number; offset: number }>();

  function place(targets: readonly number[]): void {
    targets.forEach((id, offset) => places.set(id, { first: targets[0], offset }));
  }

  function addSingle(id: number): void {
    const { op, args } = nodes[id];
    if (isFixed(op) || (op === 'output' && places.has(args[0]))) {
      passes.push({ kind: isFixed(op) ? (op as FixedOp) : 'copy', inputs: args, targets: [id] });
    } else if (op !== 'operand') {
      passes.push({ kind: 'map', targets: [id], ...fuse(graph, places, [id]) });
    }
    place([id]);
  }

  function addChain(chain: readonly number[]): void {
    for (const piece of cutChain(graph, places, chain, maxResults)) {
      const targets = resultsOf(graph, piece);
      passes.push({ kind: 'reduce', targets, ...fuse(graph, places, targets) });
      place(targets);
    }
  }

  const isShared = (id: number): boolean => chained.has(id) || isReduction(nodes[id].op);
  const stageOf = (id: number): string | number =>
    isShared(id)
      ? [levels[id], exprs[id].rows, chained.has(id) || exprs[id].args[0].cols].join()
      : id;
  const inOrder = [...stored].sort((a, b) => levels[a] - levels[b]);
  for (const stage of groupBy(inOrder, stageOf)) {
    if (isShared(stage[0])) {
      findChains(graph, places, stage).forEach(addChain);
    } else {
      addSingle(stage[0]);
    }
  }
  return passes;
}

/** The most values that one pass writes for each row: normally, and where that many would not fit. */
const MAX_RESULTS = { ample: 16, tight: 4 };

const plans = new Map<string, readonly Pass[]>();

/**
 * The passes that compute a trace, on a device whose tensors hold `room` values for each row. They
 * depend on its lengths only by which rows are short.
 */
export function planPasses(trace: Trace, room: number): readonly Pass[] {
  const maxResults = room >= MAX_RESULTS.ample ? MAX_RESULTS.ample : MAX_RESULTS.tight;
  const lengths = trace.exprs
    .filter(({ op }) => isReduction(op))
    .map(({ args }) => Number(args[0].cols > SHORT_ROW));
  const key = `${trace.signature} ${maxResults} ${lengths.join('')}`;
  return cached(plans, key, () => schedule(toGraph(trace), maxResults));
}
