import type { Precision } from '../storage.js';
import { elementaryFunctions } from './elementary.js';
import { Expr } from './expr.js';
import type { ElementaryOp } from './ops.js';
import { trace, type Formula } from './trace.js';

/**
 * Prepares a formula for a code generator: drops the nodes that its results do not need, and
 * spells out the elementary functions at the given precision.
 */
export function lower(formula: Formula, precision: Precision): Formula {
  const functions = elementaryFunctions(precision);
  const built = new Map<number, Expr>();

  function build(id: number): Expr {
    let expr = built.get(id);
    if (!expr) {
      const { op, args, value } = formula.nodes[id];
      const [x, y] = args.map(build);
      if (op in functions) {
        expr = functions[op as ElementaryOp](x, y);
      } else if (op === 'copy' || op === 'detach' || op === 'output') {
        expr = x;
      } else {
        expr = new Expr(op, args.map(build), 1, 1, value);
      }
      built.set(id, expr);
    }
    return expr;
  }

  const { nodes, results } = trace(formula.results.map(build), 'constant');
  return { nodes, results };
}
