import { allocate, BYTES, type Precision } from '#kernels/storage.js';
import { i32, join, unsigned, type Code } from './encoding.js';

export const VECTOR_BYTES = 16;

/** Opcodes after the SIMD prefix, for `f32x4` and for `f64x2`. */
const OPCODES = {
  splat: [19, 20],
  eq: [65, 71],
  ne: [66, 72],
  lt: [67, 73],
  le: [69, 75],
  not: [77, 77],
  and: [78, 78],
  andNot: [79, 79],
  or: [80, 80],
  bitselect: [82, 82],
  demote: [94, 94],
  promote: [95, 95],
  floor: [104, 117],
  shiftLeft: [171, 203],
  shiftRight: [173, 205],
  abs: [224, 236],
  neg: [225, 237],
  sqrt: [227, 239],
  add: [228, 240],
  sub: [229, 241],
  mul: [230, 242],
  div: [231, 243],
  minimum: [232, 244],
  maximum: [233, 245],
  // These two return their first argument when the second is NaN.
  min: [234, 246],
  max: [235, 247],
} as const;

function instruction(opcode: number): Code {
  return [0xfd, ...unsigned(opcode)];
}

/** Vector instructions for one precision. Addresses and offsets are in bytes. */
export class Simd {
  readonly bytes: number;
  readonly lanes: number;
  private readonly double: boolean;

  constructor(readonly precision: Precision) {
    this.bytes = BYTES[precision];
    this.lanes = VECTOR_BYTES / this.bytes;
    this.double = precision === 'float64';
  }

  op(name: keyof typeof OPCODES, ...args: Code[]): Code {
    return join(...args, instruction(OPCODES[name][this.double ? 1 : 0]));
  }

  vector(lane: (position: number) => number): Code {
    const values = allocate(this.precision, this.lanes).map((_, i) => lane(i));
    return [...instruction(12), ...new Uint8Array(values.buffer)];
  }

  constant(value: number): Code {
    return this.vector(() => value);
  }

  /** An `i32` in every lane, as a float. */
  fromInteger(value: Code): Code {
    return this.op('splat', [...value, this.double ? 0xb7 : 0xb2]);
  }

  /** Moves the byte at `distance` to the front. */
  rotate(vector: Code, distance: number): Code {
    const order = Array.from({ length: VECTOR_BYTES }, (_, i) => (i + distance) % VECTOR_BYTES);
    return [...vector, ...vector, ...instruction(13), ...order];
  }

  load(address: Code, offset = 0): Code {
    return [...address, ...instruction(0), 0, ...unsigned(offset)];
  }

  loadToAllLanes(address: Code, offset = 0): Code {
    return [...address, ...instruction(this.double ? 10 : 9), 0, ...unsigned(offset)];
  }

  store(address: Code, vector: Code, offset = 0): Code {
    return [...address, ...vector, ...instruction(11), 0, ...unsigned(offset)];
  }

  storeFirstLane(address: Code, vector: Code): Code {
    return [...address, ...vector, ...instruction(this.double ? 91 : 90), 0, 0, 0];
  }

  /** The address of entry `index` of the array at `base`. */
  address(base: Code, index: Code): Code {
    return i32.add(base, i32.mul(index, this.bytes));
  }
}
