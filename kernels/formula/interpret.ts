// Runs elementwise formulas on single numbers, where starting a kernel would cost more than the work.
import { cached } from '../cached.js';
import type { Precision } from '../storage.js';
import { apply, Expr, lift, operand, type Term } from './expr.js';
import type { ElementwiseOp, Op } from './ops.js';

type ScalarFunction = (a: number, b: number, c: number) => number;

/** A function of up to three arguments that is JavaScript for numbers, and a formula for arrays. */
class Intrinsic extends Expr {
  constructor(
    readonly scalar: ScalarFunction,
    readonly inputs: readonly Expr[],
    expansion: Expr,
    readonly inFloat64?: () => Expr,
  ) {
    super('copy', [expansion], expansion.rows, expansion.cols);
  }
}

/**
 * Pairs a function of numbers with a formula for it that is only accurate to float32, and perhaps
 * with a `precise` one for float64.
 */
export function intrinsic<Inputs extends Expr[]>(
  scalar: ScalarFunction,
  formula: (...inputs: Inputs) => Expr,
  precise?: (...inputs: Inputs) => Expr,
): (...inputs: Inputs) => Expr {
  return (...inputs) =>
    new Intrinsic(scalar, inputs, formula(...inputs), precise && (() => precise(...inputs)));
}

function inputsOf(expr: Expr): readonly Expr[] {
  return expr instanceof Intrinsic ? expr.inputs : expr.args;
}

/** One operation, with the registers of its result and its arguments. */
interface Step {
  readonly op: Op;
  readonly scalar: ScalarFunction | undefined;
  readonly result: number;
  readonly first: number;
  readonly second: number;
  readonly third: number;
}

function toStep(expr: Expr, result: number, [first, second = 0, third = 0]: number[]): Step {
  const scalar = expr instanceof Intrinsic ? expr.scalar : undefined;
  return { op: expr.op, scalar, result, first, second, third };
}

function execute(steps: readonly Step[], registers: number[]): void {
  for (const step of steps) {
    const a = registers[step.first];
    const b = registers[step.second];
    let value: number;
    // prettier-ignore
    switch (step.op) {
      case 'mul': value = a * b; break;
      case 'add': value = a + b; break;
      case 'sub': value = a - b; break;
      case 'div': value = a / b; break;
      case 'where': value = a !== 0 ? b : registers[step.third]; break;
      case 'copy': case 'detach': value = step.scalar ? step.scalar(a, b, registers[step.third]) : a; break;
      case 'lt': value = a < b ? 1 : 0; break;
      case 'le': value = a <= b ? 1 : 0; break;
      case 'eq': value = a === b ? 1 : 0; break;
      case 'neg': value = -a; break;
      case 'log': value = Math.log(a); break;
      case 'exp': value = Math.exp(a); break;
      case 'abs': value = Math.abs(a); break;
      case 'log1p': value = Math.log1p(a); break;
      case 'expm1': value = Math.expm1(a); break;
      case 'sqrt': value = Math.sqrt(a); break;
      case 'floor': value = Math.floor(a); break;
      case 'minimum': value = Math.min(a, b); break;
      case 'maximum': value = Math.max(a, b); break;
      case 'and': value = a !== 0 && b !== 0 ? 1 : 0; break;
      case 'or': value = a !== 0 || b !== 0 ? 1 : 0; break;
      case 'not': value = a === 0 ? 1 : 0; break;
      case 'pow': value = a === 1 ? 1 : a ** b; break;
      case 'sin': value = Math.sin(a); break;
      case 'cos': value = Math.cos(a); break;
      case 'atan2': value = Math.atan2(a, b); break;
      default: throw new RangeError(`${step.op} has no scalar form`);
    }
    registers[step.result] = value;
  }
}

/** Takes a formula's parameters, and gives it as a function of its first argument. */
export type Binder = (parameters: readonly number[]) => (x: number) => number;

/** A formula as a function of numbers. What depends on the parameters alone is computed once. */
export function interpret(
  formula: (x: Expr, ...parameters: Expr[]) => Term,
  parameterCount: number,
): Binder {
  const operands = Array.from({ length: parameterCount + 1 }, (_, i) => operand(i));
  const places = new Map(operands.map((expr, i) => [expr, i]));
  const initial = operands.map(() => NaN);
  const varying = new Set([0]);
  const once: Step[] = [];
  const eachTime: Step[] = [];

  function place(expr: Expr): number {
    return cached(places, expr, () => {
      const args = inputsOf(expr).map(place);
      const register = initial.push(expr.value) - 1;
      if (args.some((arg) => varying.has(arg))) {
        varying.add(register);
        eachTime.push(toStep(expr, register, args));
      } else if (args.length > 0) {
        once.push(toStep(expr, register, args));
      }
      return register;
    });
  }
  const result = place(lift(formula(operands[0], ...operands.slice(1))));

  return (parameters) => {
    const registers = initial.slice();
    parameters.forEach((value, i) => (registers[i + 1] = value));
    execute(once, registers);
    return (x) => {
      registers[0] = x;
      execute(eachTime, registers);
      return registers[result];
    };
  };
}

/** A difference with its number in two parts, so that cancellation in float32 exposes no rounding. */
function splitDifference(left: Term, right: Term): Expr {
  const number = typeof left === 'number' ? left : typeof right === 'number' ? right : 0;
  const rounded = Math.fround(number);
  if (rounded === number || !Number.isFinite(rounded)) {
    return apply('sub', left, right);
  }
  return typeof left === 'number'
    ? apply('sub', rounded, right).add(number - rounded)
    : left.sub(rounded).sub(number - rounded);
}

export interface Folding {
  /** The formula is elementwise, apart from what lies within these expressions. */
  readonly kept?: readonly Expr[];
  /** Whether the arrays are so short that a `precise` formula costs more to set up than it saves. */
  readonly isShort?: boolean;
}

/**
 * Computes in float64 whatever does not depend on an array, and drops the branches that this rules
 * out. In float64 there is no result if an `intrinsic` of an array remains that has no formula for it.
 */
export function foldConstants(
  root: Expr,
  precision: Precision,
  { kept = [], isShort = false }: Folding = {},
): Expr | undefined {
  const folded = new Map<Expr, Term>(kept.map((expr) => [expr, expr]));
  const fold = (expr: Expr): Term => cached(folded, expr, () => rebuild(expr));
  let isAccurate = true;

  function rebuild(expr: Expr): Term {
    if (expr.args.length === 0) {
      return expr.op === 'scalar' || expr.op === 'constant' ? expr.value : expr;
    }
    const condition = expr.op === 'where' ? fold(expr.args[0]) : undefined;
    if (typeof condition === 'number') {
      return fold(expr.args[condition !== 0 ? 1 : 2]);
    }
    const args = inputsOf(expr).map(fold);
    if (args.every((arg) => typeof arg === 'number')) {
      const registers = [NaN, ...args];
      execute([toStep(expr, 0, [1, 2, 3].slice(0, args.length))], registers);
      return registers[0];
    }
    if (expr instanceof Intrinsic) {
      if (precision === 'float64' && expr.inFloat64 && !isShort) {
        return fold(expr.inFloat64());
      }
      isAccurate &&= precision === 'float32';
      return fold(expr.args[0]);
    }
    return expr.op === 'sub' && precision === 'float32'
      ? splitDifference(args[0], args[1])
      : apply(expr.op as ElementwiseOp, ...args);
  }
  const result = lift(fold(root));
  return isAccurate ? result : undefined;
}
