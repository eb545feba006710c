// How a loop folds the terms of one reduction.
import { operand } from '#kernels/formula/expr.js';
import { REDUCTION_IDENTITY, type Fold } from '#kernels/formula/ops.js';
import { trace } from '#kernels/formula/trace.js';
import { floatLiteral, printFormula } from './formula.js';

/** A loop takes its terms in runs of this many. */
export const RUN = 8;

const INFINITE_BITS = '0x7f800000';

function printHelpers(): string {
  const { statements, results } = printFormula(trace([operand(0).log()], 'constant'));
  return `
    fn sumFold(total: f32, x: f32) -> f32 {
      return plus(total, x);
    }
    fn minFold(least: f32, x: f32) -> f32 {
      return select(least, x, both(!bitsAreNaN(x), (x < least)));
    }
    fn maxFold(greatest: f32, x: f32) -> f32 {
      return select(greatest, x, both(!bitsAreNaN(x), (x > greatest)));
    }
    fn mended(total: f32, lost: f32) -> f32 {
      let sum: f32 = plus(total, lost);
      return select(total, sum, (bitcast<u32>(sum) & 0x7fffffffu) < ${INFINITE_BITS}u);
    }
    fn mantissaOf(bits: i32) -> f32 {
      return bitcast<f32>((u32(bits) & 0x007fffffu) | 0x3f800000u);
    }
    fn logOfProduct(operand0: f32, exponent: i32, least: i32, greatest: i32) -> f32 {
      ${statements}
      let regular: f32 = ${results[0]} + f32(exponent) * ${floatLiteral(Math.LN2)};
      let hasInfinity: bool = greatest == ${INFINITE_BITS};
      let ofPositive: f32 = select(regular, uniforms.infinite, hasInfinity);
      let ofZero: f32 = select(-uniforms.infinite, uniforms.notANumber, hasInfinity);
      let hasNoLog: bool = either((least < 0), (greatest > ${INFINITE_BITS}));
      return select(select(ofPositive, ofZero, least == 0), uniforms.notANumber, hasNoLog);
    }`;
}

let helpers: string | undefined;

/** The functions that accumulators call. */
export function foldHelpers(): string {
  return (helpers ??= printHelpers());
}

/** The statements of one reduction, by their place in the loop, and its result. */
export interface Accumulator {
  readonly start: string;
  readonly startRun?: string;
  readonly add: string;
  readonly endRun?: string;
  readonly result: string;
}

/** Adds each run plainly, and keeps what rounding loses in adding up the runs (Kahan, 1965). */
function summing(id: number, term: string): Accumulator {
  const [total, part, lost, next] = ['total', 'part', 'lost', 'next'].map((name) => name + id);
  return {
    start: `var ${total}: f32 = 0.0; var ${lost}: f32 = 0.0;`,
    startRun: `var ${part}: f32 = 0.0;`,
    add: `${part} = plus(${part}, ${term});`,
    endRun: `
      let ${next}: f32 = plus(${total}, ${part});
      ${lost} = ${lost} + pinned(${part} - pinned(${next} - ${total}));
      ${total} = ${next};`,
    result: `mended(${total}, ${lost})`,
  };
}

/**
 * Multiplies mantissas and adds exponents. A subnormal term is first made normal by way of an integer.
 * The least and greatest bits tell whether a term was zero, infinite, negative or NaN.
 */
function multiplying(id: number, term: string): Accumulator {
  const [product, exponent, least, greatest, bits, normal] = [
    'product',
    'exponent',
    'least',
    'greatest',
    'bits',
    'normal',
  ].map((name) => name + id);
  return {
    start: `
      var ${product}: f32 = 1.0; var ${exponent}: i32 = 0;
      var ${least}: i32 = 1; var ${greatest}: i32 = 1;`,
    add: `
      let ${bits}: i32 = select(0, i32(bitcast<u32>(${term})), isNonzero(${term}));
      ${least} = min(${least}, ${bits});
      ${greatest} = max(${greatest}, ${bits});
      let ${normal}: i32 =
        select(${bits}, i32(bitcast<u32>(f32(${bits}))) - ${149 * 2 ** 23}, (${bits} < ${2 ** 23}));
      ${product} *= mantissaOf(${normal});
      ${exponent} += (${normal} >> 23u) - 127;`,
    endRun: `
      ${exponent} += i32(bitcast<u32>(${product}) >> 23u) - 127;
      ${product} = mantissaOf(i32(bitcast<u32>(${product})));`,
    result: `logOfProduct(${product}, ${exponent}, ${least}, ${greatest})`,
  };
}

/** `id` makes the names unique. A sum of truths is exact and never NaN, and needs no care. */
export function accumulate(id: number, fold: Fold, term: string, isTruth: boolean): Accumulator {
  if (fold === 'logarithms') {
    return multiplying(id, term);
  }
  if (fold === 'sum' && !isTruth) {
    return summing(id, term);
  }
  const total = `total${id}`;
  return {
    start: `var ${total}: f32 = ${floatLiteral(REDUCTION_IDENTITY[fold])};`,
    add: `${total} = ${fold === 'sum' ? `${total} + ${term}` : `${fold}Fold(${total}, ${term})`};`,
    result: total,
  };
}
