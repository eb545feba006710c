// The careful form of a metric, which a shader takes for each pair whose distance it does not trust.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import { cached } from '#kernels/cached.js';
import { LEAST_SUM, leastTrusted, type CarefulFormula } from '#kernels/contracts/careful.js';
import type { Metric } from '#kernels/contracts/pairwise.js';
import { lift, operand, type Expr } from '#kernels/formula/expr.js';
import { trace, type Formula } from '#kernels/formula/trace.js';
import type { Device } from './device.js';
import { floatLiteral, printFormula } from './formula.js';

const formulas = new Map<string, Formula>();

/** Declares a function of two or three floats that computes `expr` from them. */
function declare(name: string, arity: number, expr: Expr): string {
  const traced = trace([expr], 'constant');
  const { statements, results } = printFormula(cached(formulas, traced.signature, () => traced));
  const parameters = Array.from({ length: arity }, (_, i) => `operand${i}: f32`);
  return `
    fn ${name}(${parameters.join(', ')}) -> f32 {
      ${statements}
      return ${results[0]};
    }`;
}

/** The inputs that `carefulHelper` reads: any weights are followed by the least distance to trust. */
export function carefulInputs(
  device: Device,
  { metric: { careful, weighted }, dims }: { metric: Metric; dims: number },
  inputs: readonly TensorInfo[],
): readonly TensorInfo[] {
  if (!careful || !weighted) {
    return inputs;
  }
  const [a, b, weights, ...rest] = inputs;
  const extended = device.run({
    inputs: [weights],
    integers: { dims },
    parameters: [leastTrusted(careful, LEAST_SUM.gpu), 1 / careful.root],
    invocations: dims + 1,
    body: `
      if (index < uniforms.dims) { return read0(index); }
      var heaviest: f32 = 1.0;
      for (var k: i32 = 0; k < uniforms.dims; k++) { heaviest = max(heaviest, read0(k)); }
      return uniforms.parameter0 * pow(heaviest, uniforms.parameter1);`,
  });
  return [a, b, extended, ...rest];
}

/**
 * Declares `isTrusted(found)`, and `settle(found, a, b)`: that distance or else the careful one,
 * between the rows that begin at those positions. It needs the integers `dims` and `block`.
 */
export function carefulHelper(careful: CarefulFormula, weighted: boolean): string {
  const [x, y] = [operand(0), operand(1)];
  const least = weighted
    ? 'read2(uniforms.dims)'
    : floatLiteral(leastTrusted(careful, LEAST_SUM.gpu));
  const size = `carefulSize(read0(a + k), read1(b + k), ${weighted ? 'read2(k)' : '1.0'})`;
  return `
    ${declare('carefulSize', 3, careful.size(x, y, weighted ? operand(2) : lift(1)))}
    ${declare('carefulTerm', 2, careful.term(x, y))}
    ${declare('carefulFinish', 2, careful.finish(x, y))}
    fn isTrusted(found: f32) -> bool {
      return both((bitcast<u32>(found) < 0x7f800000u), (found >= ${least}));
    }
    fn settle(found: f32, a: i32, b: i32) -> f32 {
      if (isTrusted(found)) { return found; }
      var greatest: f32 = 0.0;
      for (var k: i32 = 0; k < uniforms.dims; k++) {
        let size: f32 = ${size};
        greatest = select(greatest, size, both(!bitsAreNaN(size), (size > greatest)));
      }
      var total: f32 = 0.0;
      for (var begin: i32 = 0; begin < uniforms.dims; begin += uniforms.block) {
        let end: i32 = min(begin + uniforms.block, uniforms.dims);
        var part: f32 = 0.0;
        for (var k: i32 = begin; k < end; k++) { part += carefulTerm(${size}, greatest); }
        total += part;
      }
      return carefulFinish(total, greatest);
    }`;
}
