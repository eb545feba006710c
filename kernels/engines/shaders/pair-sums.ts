// The code of a metric, for shaders in which an invocation measures one pair of rows or several.
import type { Metric } from '#kernels/contracts/pairwise.js';
import type { Formula } from '#kernels/formula/trace.js';
import { range } from '#kernels/range.js';
import { printFormula } from './formula.js';
import { fold } from './segments.js';
import { lines } from './view.js';

/** How many coordinates are summed before they are added to the total, which keeps both sums short. */
export const BLOCK = 128;

const ZERO_KEEPING = new Set(['operand', 'add', 'sub', 'mul', 'neg', 'abs']);

/**
 * Whether it pays to use each value that is read for several pairs. That repeats the metric's code
 * up to 64 times, and a long metric spends its time on arithmetic anyway.
 */
export function isBoundByReads({ terms, finish }: Metric): boolean {
  const statements = [terms, finish].flatMap((part) => printFormula(part).statements.split('\n'));
  return statements.length <= 32 && terms.results.length <= 3;
}

/** Whether the terms are surely zero where the operands are, so that padding adds nothing. */
function vanishesAtZero({ nodes, results }: Formula): boolean {
  const isZero = (id: number): boolean =>
    ZERO_KEEPING.has(nodes[id].op) && nodes[id].args.every(isZero);
  return results.every(isZero);
}

/** Whether a term is a square or a magnitude, and so has a sign bit only if it is NaN. */
function isUnsigned({ nodes, results }: Formula, term: number): boolean {
  const { op, args } = nodes[results[term]];
  return op === 'abs' || (op === 'mul' && args[0] === args[1]);
}

/**
 * As `fold`, for one of the metric's terms. Unsigned floats are in the order of their bits, with NaN
 * last, and their sum is the greatest of the three; so two maxima are enough to carry NaN.
 */
function foldTerm({ combine, terms }: Metric, term: number, total: string, x: string): string {
  if (combine !== 'sum' || !isUnsigned(terms, term)) {
    return fold(combine, total, x);
  }
  const operands = `max(bitcast<u32>(${total}), bitcast<u32>(${x}))`;
  return `${total} = bitcast<f32>(max(bitcast<u32>(${total} + ${x}), ${operands}));`;
}

type Operands = readonly [u: string, v: string, w: string];

/** A block that computes the terms of one coordinate, and has a line to `use` each. */
function withTerms(
  metric: Metric,
  [u, v, w]: Operands,
  use: (term: string, position: number) => string,
): string {
  const { statements, results } = printFormula(metric.terms);
  return `{
    let operand0: f32 = ${u};
    let operand1: f32 = ${v};
    ${metric.weighted ? `let operand2: f32 = ${w};` : ''}
    ${statements}
    ${lines(results, use)}
  }`;
}

/** Adds the terms of one coordinate to the sums of pair 0. */
export function addTerms(metric: Metric, operands: Operands): string {
  return withTerms(metric, operands, (term, i) => foldTerm(metric, i, `part0_${i}`, term));
}

/**
 * Adds the coordinates from `k` to `k + 3` to the sums of `height` × `width` pairs. They are in the
 * vec4s `u0`, `u1`, …, `v0`, `v1`, … and `w`, which hold zeros from `end` on. The four terms are one
 * expression, so a sum is tested for NaN only once for them.
 */
export function addQuads(metric: Metric, height: number, width: number): string {
  const { combine, terms } = metric;
  const needsMask = !vanishesAtZero(terms);

  function addQuad(pair: number): string {
    const [u, v] = [`u${Math.floor(pair / width)}`, `v${pair % width}`];
    const computeLane = (lane: number): string =>
      withTerms(metric, [`${u}[${lane}]`, `${v}[${lane}]`, `w[${lane}]`], (term, i) => {
        const counted = needsMask && lane > 0 ? `select(0.0, ${term}, (k + ${lane} < end))` : term;
        return `lane${lane}_${i} = ${counted};`;
      });
    const addLanes = (i: number): string => {
      const lanes = range(4).map((lane) => `lane${lane}_${i}`);
      const part = `part${pair}_${i}`;
      return combine === 'sum'
        ? `let quad${i}: f32 = ${lanes.join(' + ')}; ${foldTerm(metric, i, part, `quad${i}`)}`
        : lines(lanes, (lane) => fold(combine, part, lane));
    };
    return `{
      ${lines(terms.results, (_, i) => lines(range(4), (lane) => `var lane${lane}_${i}: f32;`))}
      ${lines(range(4), computeLane)}
      ${lines(terms.results, (_, i) => addLanes(i))}
    }`;
  }
  return lines(range(height * width), addQuad);
}

/** Declares `name`, the distance for the totals that the expressions give. */
export function finishPair(metric: Metric, name: string, total: (term: number) => string): string {
  const { statements, results } = printFormula(metric.finish);
  return `
    var ${name}: f32;
    {
      ${lines(metric.terms.results, (_, i) => `let operand${i}: f32 = ${total(i)};`)}
      ${statements}
      ${name} = ${results[0]};
    }`;
}

/**
 * Runs `step` for every `stride`th coordinate `k` from `start` up to `stop`, and declares `distance0`
 * and so on for the pairs that it adds terms to. `stride` must divide `BLOCK`.
 */
export function measurePairs(
  metric: Metric,
  pairCount: number,
  stride: number,
  step: string,
): string {
  const pairs = range(pairCount);
  const eachSum = (line: (sum: string, term: number) => string): string =>
    lines(pairs, (pair) => lines(metric.terms.results, (_, i) => line(`${pair}_${i}`, i)));
  return `
    ${eachSum((sum) => `var total${sum}: f32 = 0.0;`)}
    for (var begin: i32 = start; begin < stop; begin += ${BLOCK}) {
      let end: i32 = min(begin + ${BLOCK}, stop);
      ${eachSum((sum) => `var part${sum}: f32 = 0.0;`)}
      for (var k: i32 = begin; k < end; k += ${stride}) {
        ${step}
      }
      ${eachSum((sum, term) => foldTerm(metric, term, `total${sum}`, `part${sum}`))}
    }
    ${lines(pairs, (pair) => finishPair(metric, `distance${pair}`, (i) => `total${pair}_${i}`))}`;
}
