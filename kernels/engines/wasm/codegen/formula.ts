import { lower } from '#kernels/formula/lower.js';
import type { Formula, Node } from '#kernels/formula/trace.js';
import { i32, type Code, type FunctionBuilder, type Local } from './encoding.js';
import type { Simd } from './simd.js';

/** The vectors that a formula's leaves stand for. */
export interface Leaves {
  readonly operands?: readonly (Code | undefined)[];
  readonly column?: Code;
  /** The address of the parameters. */
  readonly parameters?: Code;
}

/** These give a lane mask, which becomes 0 or 1 only where it is used as a number. */
const MASK_OPS = new Set(['lt', 'le', 'eq', 'and', 'or', 'not']);

const FLOAT_FIELDS = {
  float32: { fractionBits: 23, bias: 127 },
  float64: { fractionBits: 52, bias: 1023 },
};

/**
 * A formula on its way to SIMD code. Each `bind` emits the nodes whose leaves are known by then, so
 * binding leaves at the loop level where they change keeps invariant work out of inner loops.
 */
export class VectorFormula {
  private constructor(
    private readonly builder: FunctionBuilder,
    private readonly simd: Simd,
    private readonly formula: Formula,
    private readonly locals: (Local | undefined)[],
  ) {}

  static start(
    builder: FunctionBuilder,
    simd: Simd,
    formula: Formula,
    parameters: Code,
  ): VectorFormula {
    return new VectorFormula(builder, simd, lower(formula, simd.precision), []).bind({
      parameters,
    });
  }

  bind(leaves: Leaves): VectorFormula {
    const next = new VectorFormula(this.builder, this.simd, this.formula, [...this.locals]);
    this.formula.nodes.forEach((node, id) => {
      if (!next.locals[id] && node.args.every((arg) => next.locals[arg])) {
        const code = node.args.length === 0 ? next.leaf(node, leaves) : next.operation(node);
        next.locals[id] = code && this.builder.declare('v128', code);
      }
    });
    return next;
  }

  /** Available once every leaf is bound. */
  get results(): Code[] {
    return this.formula.results.map((id) => this.number(id));
  }

  private number(id: number): Code {
    const local = this.locals[id]!;
    return MASK_OPS.has(this.formula.nodes[id].op)
      ? this.simd.op('and', local, this.simd.constant(1))
      : local;
  }

  private mask(id: number): Code {
    const local = this.locals[id]!;
    return MASK_OPS.has(this.formula.nodes[id].op)
      ? local
      : this.simd.op('ne', local, this.simd.constant(0));
  }

  private isConstant(id: number, constant: number): boolean {
    const { op, value } = this.formula.nodes[id];
    return op === 'constant' && value === constant;
  }

  private leaf({ op, value }: Node, { operands, column, parameters }: Leaves): Code | undefined {
    switch (op) {
      case 'constant':
        return this.simd.constant(value);
      case 'parameter':
        return parameters && this.simd.loadToAllLanes(parameters, value * this.simd.bytes);
      case 'column':
        return column;
      default:
        return operands?.[value];
    }
  }

  private operation({ op, args }: Node): Code {
    const { simd } = this;
    const numbers = args.map((id) => this.number(id));
    const [x] = numbers;
    const { fractionBits, bias } = FLOAT_FIELDS[simd.precision];
    // Added to 2 ** fractionBits, a small whole number appears as such in the low bits.
    const shifter = 2 ** fractionBits;
    switch (op) {
      case 'add':
      case 'sub':
      case 'mul':
      case 'div':
      case 'minimum':
      case 'maximum':
      case 'neg':
      case 'abs':
      case 'floor':
      case 'sqrt':
      case 'lt':
      case 'le':
      case 'eq':
        return simd.op(op, ...numbers);
      case 'and':
      case 'or':
      case 'not':
        return simd.op(op, ...args.map((id) => this.mask(id)));
      case 'where':
        if (this.isConstant(args[1], 0)) {
          return simd.op('andNot', numbers[2], this.mask(args[0]));
        }
        return this.isConstant(args[2], 0)
          ? simd.op('and', numbers[1], this.mask(args[0]))
          : simd.op('bitselect', numbers[1], numbers[2], this.mask(args[0]));
      case 'exponent': {
        const field = simd.op('shiftRight', x, i32.of(fractionBits));
        return simd.op(
          'sub',
          simd.op('or', field, simd.constant(shifter)),
          simd.constant(shifter + bias),
        );
      }
      case 'mantissa':
        return simd.op('or', simd.op('andNot', x, simd.constant(-Infinity)), simd.constant(1));
      case 'pow2':
        return simd.op(
          'shiftLeft',
          simd.op('add', x, simd.constant(shifter + bias)),
          i32.of(fractionBits),
        );
      default:
        throw new RangeError(`${op} is not an elementwise operation`);
    }
  }
}
