/** `input` and `scalar` carry data; tracing numbers them, as `operand` and `parameter`. */
export type LeafOp = 'input' | 'scalar' | 'operand' | 'parameter' | 'constant' | 'column';

export type ArithmeticOp =
  'add' | 'sub' | 'mul' | 'div' | 'minimum' | 'maximum' | 'neg' | 'abs' | 'floor' | 'sqrt';
export type ComparisonOp = 'lt' | 'le' | 'eq';
export type LogicOp = 'and' | 'or' | 'not';
/** The parts of a positive normal float, and `2 ** n` for a whole `n` in the normal range. */
export type BitOp = 'exponent' | 'mantissa' | 'pow2';
/** Built from the other operations, so that every backend has the same accuracy. */
export type ElementaryOp = 'log' | 'log1p' | 'exp' | 'expm1' | 'pow' | 'sin' | 'cos' | 'atan2';

export type ElementwiseOp =
  ArithmeticOp | ComparisonOp | LogicOp | BitOp | ElementaryOp | 'where' | 'copy' | 'detach';

const REDUCTION_OPS = ['sum', 'min', 'max'] as const;
export type ReductionOp = (typeof REDUCTION_OPS)[number];

/** How an engine reduces. `logarithms` sums the logarithms of its terms by multiplying the terms. */
export type Fold = ReductionOp | 'logarithms';

const ROW_OPS = [
  'sort',
  'argsort',
  'cumsum',
  'take',
  'countBelow',
  'countUpTo',
  'midranks',
  'inversions',
  'concat',
  'select',
  'tally',
] as const;
/** Operations that need a whole stored row. */
export type RowOp = (typeof ROW_OPS)[number];
/** Engines put these in place of a long sort; see contracts/shortcuts.ts. */
export type ShortcutOp = Extract<RowOp, 'select' | 'tally'>;

export type Op = LeafOp | ElementwiseOp | ReductionOp | RowOp | 'output';

export const REDUCTION_IDENTITY: Record<ReductionOp, number> = {
  sum: 0,
  min: Infinity,
  max: -Infinity,
};

export function isReduction(op: Op): op is ReductionOp {
  return (REDUCTION_OPS as readonly Op[]).includes(op);
}

export function isRowOp(op: Op): op is RowOp {
  return (ROW_OPS as readonly Op[]).includes(op);
}
