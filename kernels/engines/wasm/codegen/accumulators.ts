import { logOfProduct } from '#kernels/formula/elementary.js';
import { operand, type Expr } from '#kernels/formula/expr.js';
import { REDUCTION_IDENTITY, type ReductionOp } from '#kernels/formula/ops.js';
import { trace } from '#kernels/formula/trace.js';
import type { Fold } from '../../cpu/folds.js';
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

export function accumulatorFor(fold: Fold): StartAccumulator {
  return fold === 'logarithms' ? multiplying : folding(fold);
}
