import { cached } from '#kernels/cached.js';
import { isReduction } from '#kernels/formula/ops.js';
import type { Formula, Node } from '#kernels/formula/trace.js';
import type { Graph } from './graph.js';

/** Where an operand lies: in which of a shader's inputs, and how far beyond that input's own position. */
export interface Slot {
  readonly input: number;
  readonly offset: number;
  /** Whether it has a value for each column, and not just one for the row. */
  readonly isWide: boolean;
}

/**
 * The code of one shader. It numbers its own operands, parameters and widths, so the same work anywhere
 * in any program has the same code. An operand's `value` is its slot, and a reduction's is its width.
 */
export interface Code extends Formula {
  readonly slots: readonly Slot[];
}

/** Code, and what its numbers stand for in a trace. */
export interface Fused {
  readonly code: Code;
  /** The nodes whose arrays are the inputs. */
  readonly inputs: readonly number[];
  /** Positions among the parameters of the trace. */
  readonly parameters: readonly number[];
  /** For each width, a node that has it. */
  readonly widths: readonly number[];
}

/** The nodes that are stored so far. Those of one pass lie side by side, from its `first` on. */
export type Places = ReadonlyMap<number, { readonly first: number; readonly offset: number }>;

function numberOf(
  list: number[],
  item: number,
  isSame = (other: number) => other === item,
): number {
  const found = list.findIndex(isSame);
  return found >= 0 ? found : list.push(item) - 1;
}

/** All that it takes to compute `targets` from the nodes that have places. */
export function fuse(graph: Graph, places: Places, targets: readonly number[]): Fused {
  const nodes: Node[] = [];
  const slots: Slot[] = [];
  const [inputs, parameters, widths]: number[][] = [[], [], []];
  const built = new Map<number, number>();
  const colsOf = (id: number): number => graph.exprs[id].cols;
  const add = (node: Node): number => nodes.push(node) - 1;

  function translate(id: number): Node {
    const place = places.get(id);
    if (place) {
      const input = numberOf(inputs, place.first);
      slots.push({ input, offset: place.offset, isWide: colsOf(id) > 1 });
      return { op: 'operand', args: [], value: slots.length - 1 };
    }
    const { op, args: given, value } = graph.nodes[id];
    const args = given.map(build);
    if (op === 'parameter') {
      return { op, args, value: numberOf(parameters, value) };
    }
    if (isReduction(op)) {
      const isAsWide = (other: number): boolean => colsOf(other) === colsOf(given[0]);
      return { op, args, value: numberOf(widths, given[0], isAsWide) };
    }
    if (op === 'take' && colsOf(given[0]) === 1) {
      // A single column may never be stored, and needs no looking up.
      const isNumber = add({ op: 'eq', args: [args[1], args[1]], value: 0 });
      const missing = add({ op: 'constant', args: [], value: NaN });
      return { op: 'where', args: [isNumber, args[0], missing], value: 0 };
    }
    return { op, args, value: op === 'constant' ? value : 0 };
  }

  function build(id: number): number {
    return cached(built, id, () => add(translate(id)));
  }

  const results = targets.map(build);
  return { code: { nodes, results, slots }, inputs, parameters, widths };
}
