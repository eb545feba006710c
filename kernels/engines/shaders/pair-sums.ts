// The code of a metric, for shaders in which an invocation measures one pair of rows or several.
import { summationBlock, type Metric } from '#kernels/contracts/pairwise.js';
import { printFormula } from './formula.js';
import { lines } from './view.js';

/**
 * Whether it pays to use each value that is read for several pairs. That repeats the metric's code
 * 16 times, and a long metric spends its time on arithmetic anyway.
 */
export function isBoundByReads({ terms, finish }: Metric): boolean {
  const statements = [terms, finish].flatMap((part) => printFormula(part).statements.split('\n'));
  return statements.length <= 32 && terms.results.length <= 3;
}

/** The `block` for `measurePairs`. */
export function blockOf(dims: number, stride: number): number {
  return stride * Math.ceil(summationBlock(dims) / stride);
}

function fold({ combine }: Metric, total: string, x: string): string {
  return combine === 'sum'
    ? `${total} += ${x};`
    : `${total} = select(${total}, ${x}, both(!bitsAreNaN(${x}), (${x} > ${total})));`;
}

/** Adds the terms of one coordinate to the sums of a pair, if the expression `counts` holds. */
export function addTerms(
  metric: Metric,
  pair: number,
  [u, v, w]: readonly [u: string, v: string, w: string],
  counts?: string,
): string {
  const { statements, results } = printFormula(metric.terms);
  const terms = results.map((term) => (counts ? `select(0.0, ${term}, (${counts}))` : term));
  return `{
    let operand0: f32 = ${u};
    let operand1: f32 = ${v};
    ${metric.weighted ? `let operand2: f32 = ${w};` : ''}
    ${statements}
    ${lines(terms, (term, i) => fold(metric, `part${pair}_${i}`, term))}
  }`;
}

/**
 * Runs `step` for every `stride`th coordinate `k`, and declares `distance0` and so on for the pairs
 * that it adds terms to. It needs the integers `dims` and `block`, a multiple of `stride`.
 */
export function measurePairs(
  metric: Metric,
  pairs: readonly number[],
  stride: number,
  step: string,
): string {
  const terms = metric.terms.results;
  const finish = printFormula(metric.finish);
  const eachSum = (line: (sum: string) => string): string =>
    lines(pairs, (pair) => lines(terms, (_, i) => line(`${pair}_${i}`)));
  const finishPair = (pair: number): string => `
    var distance${pair}: f32;
    {
      ${lines(terms, (_, i) => `let operand${i}: f32 = total${pair}_${i};`)}
      ${finish.statements}
      distance${pair} = ${finish.results[0]};
    }`;
  return `
    ${eachSum((sum) => `var total${sum}: f32 = 0.0;`)}
    for (var begin: i32 = 0; begin < uniforms.dims; begin += uniforms.block) {
      let end: i32 = min(begin + uniforms.block, uniforms.dims);
      ${eachSum((sum) => `var part${sum}: f32 = 0.0;`)}
      for (var k: i32 = begin; k < end; k += ${stride}) {
        ${step}
      }
      ${eachSum((sum) => fold(metric, `total${sum}`, `part${sum}`))}
    }
    ${lines(pairs, finishPair)}`;
}
