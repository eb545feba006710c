// Which stored nodes a fused formula reads. The plans of the CPU and of the GPU both start from this.
import type { Node, Trace } from '../formula/trace.js';

/** WebGPU promises eight buffers to a shader, and one of them is the output. */
export const MAX_OPERANDS = 7;

export function union(lists: readonly (readonly number[])[]): number[] {
  return [...new Set(lists.flat())];
}

/** For each node, the stored nodes that computing it reads. */
export function findReads(
  nodes: readonly Node[],
  stored: ReadonlySet<number>,
  argsOf = (node: Node): readonly number[] => node.args,
): number[][] {
  const reads: number[][] = [];
  for (const node of nodes) {
    reads.push(union(argsOf(node).map((arg) => (stored.has(arg) ? [arg] : reads[arg]))));
  }
  return reads;
}

/** Stores more nodes until no formula reads too many, and returns what each node then reads. */
export function relieveCrowding({ nodes, exprs }: Trace, stored: Set<number>): number[][] {
  for (;;) {
    const reads = findReads(nodes, stored);
    const crowded = reads.findIndex(
      (list, id) => list.length > MAX_OPERANDS && nodes[id].op !== 'concat',
    );
    if (crowded < 0) {
      return reads;
    }
    const fusedArgs = (id: number): number[] => nodes[id].args.filter((arg) => !stored.has(arg));
    // A value for each row costs next to nothing to store, so look past the wide nodes for one.
    const within = new Set(fusedArgs(crowded));
    for (const id of within) {
      if (exprs[id].cols > 1) {
        fusedArgs(id).forEach((arg) => within.add(arg));
      }
    }
    const narrow = [...within].filter((id) => exprs[id].cols === 1 && reads[id].length > 1);
    const choices = narrow.length > 0 ? narrow : fusedArgs(crowded);
    stored.add(choices.reduce((a, b) => (reads[b].length > reads[a].length ? b : a)));
  }
}
