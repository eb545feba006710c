import type { Source } from '../storage.js';
import type { Expr } from './expr.js';
import type { Op } from './ops.js';

export interface Node {
  readonly op: Op;
  /** Positions of earlier nodes. */
  readonly args: readonly number[];
  readonly value: number;
}

/** Straight-line code: each node once, after its arguments. */
export interface Formula {
  readonly nodes: readonly Node[];
  readonly results: readonly number[];
}

export interface Trace extends Formula {
  /** The expression behind each node, for its shape. */
  readonly exprs: readonly Expr[];
  readonly sources: readonly Source[];
  readonly parameters: readonly number[];
  /** Equal for traces that differ only in their data, parameters and lengths. */
  readonly signature: string;
}

function positionOf<T>(list: T[], item: T): number {
  const found = list.findIndex((other) => Object.is(other, item));
  return found >= 0 ? found : list.push(item) - 1;
}

/** Separates expressions into code and data, and merges equal subexpressions. */
export function trace(
  outputs: readonly Expr[],
  numbers: 'parameter' | 'constant' = 'parameter',
): Trace {
  const nodes: Node[] = [];
  const exprs: Expr[] = [];
  const sources: Source[] = [];
  const parameters: number[] = [];
  const widths = [1];
  const idByExpr = new Map<Expr, number>();
  const idByKey = new Map<string, number>();
  let signature = '';

  function toNode(expr: Expr): Node {
    const args = expr.args.map(visit);
    if (expr.source) {
      return { op: 'operand', args, value: positionOf(sources, expr.source) };
    }
    if (expr.op === 'scalar') {
      const value = numbers === 'constant' ? expr.value : positionOf(parameters, expr.value);
      return { op: numbers, args, value };
    }
    // Outputs are never merged: each gets an array of its own.
    return { op: expr.op, args, value: expr.op === 'output' ? nodes.length : expr.value };
  }

  function visit(expr: Expr): number {
    let id = idByExpr.get(expr);
    if (id === undefined) {
      const node = toNode(expr);
      const shape = 2 * positionOf(widths, expr.cols) + (expr.rows === 1 ? 0 : 1);
      const key = `${node.op} ${node.args.join()} ${node.value} ${shape};`;
      id = idByKey.get(key);
      if (id === undefined) {
        id = nodes.push(node) - 1;
        exprs.push(expr);
        idByKey.set(key, id);
        signature += key;
      }
      idByExpr.set(expr, id);
    }
    return id;
  }

  const results = outputs.map(visit);
  return { nodes, results, exprs, sources, parameters, signature: signature + results.join() };
}
