import { cached } from '#kernels/cached.js';
import { lower } from '#kernels/formula/lower.js';
import type { Formula, Node } from '#kernels/formula/trace.js';

/** Statements that compute a formula from `operand0`, `operand1`, … and `col`. */
export interface PrintedFormula {
  readonly statements: string;
  /** An `f32` expression for each result. */
  readonly results: readonly string[];
}

const TRUTH_OPS = new Set(['lt', 'le', 'eq', 'and', 'or', 'not']);

export function floatLiteral(value: number): string {
  const rounded = Math.fround(value);
  if (Number.isFinite(rounded)) {
    return `(${rounded.toExponential(8)})`;
  }
  return Number.isNaN(rounded)
    ? 'uniforms.notANumber'
    : `(${rounded < 0 ? '-' : ''}uniforms.infinite)`;
}

function printNode({ op, value }: Node, [a, b, c]: string[], [p, q]: string[]): string {
  switch (op) {
    case 'operand':
      return `operand${value}`;
    case 'parameter':
      return `uniforms.parameter${value}`;
    case 'constant':
      // A compiler would take `x * 0.0` for zero, whatever `x` is.
      return Object.is(value, 0) ? 'uniforms.zero' : floatLiteral(value);
    case 'column':
      return 'f32(col)';
    case 'add':
      return `${a} + ${b}`;
    case 'sub':
      return a === b ? `${a} - pinned(${b})` : `${a} - ${b}`;
    case 'mul':
      return `${a} * ${b}`;
    case 'div':
      return `divide(${a}, ${b})`;
    case 'minimum':
      return `select(uniforms.notANumber, min(${a}, ${b}), ordered(${a}, ${b}))`;
    case 'maximum':
      return `select(uniforms.notANumber, max(${a}, ${b}), ordered(${a}, ${b}))`;
    case 'neg':
      return `-${a}`;
    case 'abs':
      return `abs(${a})`;
    case 'floor':
      return `floor(${a})`;
    case 'sqrt':
      return `squareRoot(${a})`;
    case 'lt':
      return `both(ordered(${a}, ${b}), (${a} < ${b}))`;
    case 'le':
      return `both(ordered(${a}, ${b}), (${a} <= ${b}))`;
    case 'eq':
      return `both(ordered(${a}, ${b}), (${a} == ${b}))`;
    case 'and':
      return `both(${p}, ${q})`;
    case 'or':
      return `either(${p}, ${q})`;
    case 'not':
      return `!${p}`;
    case 'where':
      return `select(${c}, ${b}, ${p})`;
    case 'exponent':
      return `f32(i32(bitcast<u32>(${a}) >> 23u) - 127)`;
    case 'mantissa':
      return `bitcast<f32>((bitcast<u32>(${a}) & 0x007fffffu) | 0x3f800000u)`;
    case 'pow2':
      return `bitcast<f32>(u32(i32(${a}) + 127) << 23u)`;
    default:
      throw new RangeError(`${op} is not an elementwise operation`);
  }
}

/**
 * The results that a compiler must not regroup with the arithmetic around them: all but the products
 * that only have a constant added, which are left free to become one multiply-add.
 */
function findPinned(nodes: readonly Node[]): Set<number> {
  const pinned = new Set<number>();
  nodes.forEach(({ op, args }, id) => {
    if (op === 'add' || op === 'sub' || op === 'div') {
      pinned.add(id);
    }
    if (op !== 'add' || nodes[args[1]].op !== 'constant') {
      args.filter((arg) => nodes[arg].op === 'mul').forEach((arg) => pinned.add(arg));
    }
  });
  return pinned;
}

/** Prints the nodes of a lowered formula one at a time, for a caller that decides where each goes. */
export class NodePrinter {
  private readonly pinned: Set<number>;

  constructor(private readonly nodes: readonly Node[]) {
    this.pinned = findPinned(nodes);
  }

  isTruth(id: number): boolean {
    return TRUTH_OPS.has(this.nodes[id].op);
  }

  asNumber(id: number): string {
    return this.isTruth(id) ? `f32(t${id})` : `t${id}`;
  }

  asTruth(id: number): string {
    return this.isTruth(id) ? `t${id}` : `isNonzero(t${id})`;
  }

  /** Declares a node. One that is not elementwise needs its `value` given. */
  declare(id: number, value = this.expressionOf(id)): string {
    return `let t${id}: ${this.isTruth(id) ? 'bool' : 'f32'} = ${value};`;
  }

  private expressionOf(id: number): string {
    const node = this.nodes[id];
    const numbers = node.args.map((arg) => this.asNumber(arg));
    const truths = node.args.map((arg) => this.asTruth(arg));
    const value = printNode(node, numbers, truths);
    return this.pinned.has(id) ? `pinned(${value})` : value;
  }
}

function print({ nodes, results }: Formula): PrintedFormula {
  const printer = new NodePrinter(nodes);
  return {
    statements: nodes.map((_, id) => printer.declare(id)).join('\n'),
    results: results.map((id) => printer.asNumber(id)),
  };
}

const printed = new WeakMap<Formula, PrintedFormula>();

export function printFormula(formula: Formula): PrintedFormula {
  return cached(printed, formula, () => print(lower(formula, 'float32')));
}
