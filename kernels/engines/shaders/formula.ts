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
      return floatLiteral(value);
    case 'column':
      return 'f32(col)';
    case 'add':
      return `${a} + ${b}`;
    case 'sub':
      return `${a} - ${b}`;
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

function print({ nodes, results }: Formula): PrintedFormula {
  const isTruth = (id: number): boolean => TRUTH_OPS.has(nodes[id].op);
  const asNumber = (id: number): string => (isTruth(id) ? `f32(t${id})` : `t${id}`);
  const asTruth = (id: number): string => (isTruth(id) ? `t${id}` : `isNonzero(t${id})`);
  const statements = nodes.map((node, id) => {
    const value = printNode(node, node.args.map(asNumber), node.args.map(asTruth));
    return `let t${id}: ${isTruth(id) ? 'bool' : 'f32'} = ${value};`;
  });
  return { statements: statements.join('\n'), results: results.map(asNumber) };
}

const printed = new WeakMap<Formula, PrintedFormula>();

export function printFormula(formula: Formula): PrintedFormula {
  return cached(printed, formula, () => print(lower(formula, 'float32')));
}
