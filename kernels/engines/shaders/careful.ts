// The careful form of a metric, which a shader takes for each pair whose distance it does not trust.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import { cached } from '#kernels/cached.js';
import { LEAST_SUM, leastTrusted, type CarefulFormula } from '#kernels/contracts/careful.js';
import type { Metric } from '#kernels/contracts/pairwise.js';
import { lift, operand, type Expr } from '#kernels/formula/expr.js';
import { trace, type Formula } from '#kernels/formula/trace.js';
import type { Device } from './device.js';
import { floatLiteral, printFormula } from './formula.js';
import { packedLength } from './packed-rows.js';
import { BLOCK } from './pair-sums.js';
import { fold, joinBy, joinSegments, type Join } from './segments.js';

const formulas = new Map<string, Formula>();

/** Declares a function of some floats that computes `expr` from them. */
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

function declareSteps(careful: CarefulFormula): string {
  return `
    ${declare('carefulTerm', 2, careful.term(operand(0), operand(1)))}
    ${declare('carefulFinish', 2, careful.finish(operand(0), operand(1)))}`;
}

/** Returns the careful distance, given the `size` for each `k` from `start` up to `stop`. */
function measureCarefully(size: string): string {
  return `
    var greatest: f32 = 0.0;
    for (var k: i32 = start; k < stop; k++) {
      let size: f32 = ${size};
      ${fold('max', 'greatest', 'size')}
    }
    var total: f32 = 0.0;
    for (var run: i32 = start; run < stop; run += ${BLOCK}) {
      var sum: f32 = 0.0;
      for (var k: i32 = run; k < min(run + ${BLOCK}, stop); k++) {
        let term: f32 = carefulTerm(${size}, greatest);
        ${fold('sum', 'sum', 'term')}
      }
      ${fold('sum', 'total', 'sum')}
    }
    return carefulFinish(total, greatest);`;
}

/** The norm of a row is the same norm of the norms of its segments. */
export function carefulJoin(careful: CarefulFormula): Join {
  const { root, power } = careful;
  const norm = root === power ? operand(0) : operand(0).pow(root / power);
  return {
    helpers: declareSteps(careful) + declare('segmentNorm', 1, norm),
    body: `
      let start: i32 = begin;
      let stop: i32 = end;
      ${measureCarefully('segmentNorm(part(index, k))')}`,
  };
}

/**
 * The inputs that `carefulHelper` reads: any weights are padded with zeros to whole vec4s, and
 * followed by the least distance to trust.
 */
export function carefulInputs(
  device: Device,
  { metric: { careful, weighted }, dims }: { metric: Metric; dims: number },
  inputs: readonly TensorInfo[],
): readonly TensorInfo[] {
  if (!careful || !weighted || dims === 0) {
    return inputs;
  }
  const [a, b, weights, ...rest] = inputs;
  const heaviest = joinSegments(device, joinBy('max'), weights, { count: dims, cells: 1 });
  const extended = device.run({
    inputs: [weights, heaviest],
    integers: { dims, padded: packedLength(dims) },
    parameters: [leastTrusted(careful, LEAST_SUM.gpu), 1 / careful.root],
    invocations: packedLength(dims) + 1,
    body: `
      if (index < uniforms.dims) { return read0(index); }
      if (index < uniforms.padded) { return 0.0; }
      return uniforms.parameter0 * pow(max(read1(0), 1.0), uniforms.parameter1);`,
  });
  return [a, b, extended, ...rest];
}

/**
 * Declares `isTrusted(found)`; `carefulDistance(a, b, start, stop)`, between those rows and over those
 * coordinates; and `settle(found, a, b, start, stop)`, which picks one of the two distances.
 */
export function carefulHelper(careful: CarefulFormula, weighted: boolean): string {
  const least = weighted
    ? 'weightAt((uniforms.dims + 3) / 4 * 4)'
    : floatLiteral(leastTrusted(careful, LEAST_SUM.gpu));
  const size = careful.size(operand(0), operand(1), weighted ? operand(2) : lift(1));
  const weight = weighted ? 'weightAt(k)' : '1.0';
  return `
    ${declare('carefulSize', 3, size)}
    ${declareSteps(careful)}
    fn isTrusted(found: f32) -> bool {
      return both((bitcast<u32>(found) < 0x7f800000u), (found >= ${least}));
    }
    fn carefulDistance(a: i32, b: i32, start: i32, stop: i32) -> f32 {
      ${measureCarefully(`carefulSize(valueOfA(a, k), valueOfB(b, k), ${weight})`)}
    }
    fn settle(found: f32, a: i32, b: i32, start: i32, stop: i32) -> f32 {
      if (isTrusted(found)) { return found; }
      return carefulDistance(a, b, start, stop);
    }`;
}
