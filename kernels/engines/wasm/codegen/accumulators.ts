import { logOfProduct } from '#kernels/formula/elementary.js';
import { operand, type Expr } from '#kernels/formula/expr.js';
import { REDUCTION_IDENTITY, type ReductionOp } from '#kernels/formula/ops.js';
import { trace, type Formula, type Node } from '#kernels/formula/trace.js';
import type { Code, FunctionBuilder } from './encoding.js';
import { VectorFormula } from './formula.js';
import type { Simd } from './simd.js';

/** Folds the terms of one block, lane by lane. */
export interface Accumulator {
  /** A term that changes nothing. */
  readonly neutral: number;
  add(term: Code): void;
  result(): Code;
}

export type StartAccumulator = (builder: FunctionBuilder, simd: Simd) => Accumulator;

export function foldInstruction(op: ReductionOp): 'add' | 'min' | 'max' {
  return op === 'sum' ? 'add' : op;
}

function folding(op: ReductionOp): StartAccumulator {
  return (builder, simd) => {
    const neutral = REDUCTION_IDENTITY[op];
    const part = builder.declare('v128', simd.constant(neutral));
    return {
      neutral,
      add: (term) => builder.set(part, simd.op(foldInstruction(op), part, term)),
      result: () => part,
    };
  };
}

/** Sums the logarithms of its terms with one logarithm for the block, by multiplying mantissas. */
const multiplying: StartAccumulator = (builder, simd) => {
  const { split, finish } = logOfProduct(simd.precision);
  const inline = (exprs: Expr[], operands: Code[]): Code[] =>
    VectorFormula.start(builder, simd, trace(exprs, 'constant'), []).bind({ operands }).results;
  const product = builder.declare('v128', simd.constant(1));
  const exponents = builder.declare('v128', simd.constant(0));
  return {
    neutral: 1,
    add(term) {
      const [mantissa, exponent] = inline(split(operand(0)), [term]);
      builder.set(product, simd.op('mul', product, mantissa));
      builder.set(exponents, simd.op('add', exponents, exponent));
    },
    result: () => inline([finish(operand(0), operand(1))], [product, exponents])[0],
  };
};

/** For a term `log x` or `where(c, log x, 0)`, the node of which it is the logarithm. May add nodes. */
function antilog(nodes: Node[], term: number): number | undefined {
  const { op, args } = nodes[term];
  if (op === 'log') {
    return args[0];
  }
  const [, chosen, other] = args.map((arg) => nodes[arg]);
  if (op !== 'where' || chosen.op !== 'log' || other.op !== 'constant' || other.value !== 0) {
    return undefined;
  }
  const one = nodes.push({ op: 'constant', args: [], value: 1 }) - 1;
  return nodes.push({ op: 'where', args: [args[0], chosen.args[0], one], value: 0 }) - 1;
}

/** An accumulator for each reduction, and the formula of the terms that they take. */
export function chooseAccumulators(
  terms: Formula,
  reductions: readonly ReductionOp[],
): { formula: Formula; starts: StartAccumulator[] } {
  const nodes = [...terms.nodes];
  const factors = terms.results.map((term, i) =>
    reductions[i] === 'sum' ? antilog(nodes, term) : undefined,
  );
  return {
    formula: { nodes, results: terms.results.map((term, i) => factors[i] ?? term) },
    starts: reductions.map((op, i) => (factors[i] === undefined ? folding(op) : multiplying)),
  };
}
