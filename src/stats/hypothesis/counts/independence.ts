import { where } from '#kernels/formula/expr.js';
import type { Call } from '#core/call.js';
import { evaluateNow } from '#core/evaluate.js';
import { perRow } from '#core/per-row.js';
import { unitNear } from '#core/scaling.js';
import { sizeOf, type Shape } from '#core/shape.js';
import { chdtrc } from '../../../special/scalar/index.js';
import { divergenceTerms, type DivergencePower } from './divergence.js';

export interface Independence {
  readonly statistic: Float64Array;
  readonly pvalue: Float64Array;
  readonly dof: number;
  readonly expected: Float64Array;
}

/** For each table, its total times the product of each cell's marginal shares. */
function expectedCounts(cells: Float64Array, shape: Shape): Float64Array {
  const size = sizeOf(shape);
  const expected = new Float64Array(cells.length).fill(1);
  for (const [axis, length] of shape.entries()) {
    const stride = sizeOf(shape.slice(axis + 1));
    const levels = Int32Array.from(
      { length: size },
      (_, cell) => Math.floor(cell / stride) % length,
    );
    const margin = new Float64Array(length);
    for (let start = 0; start < cells.length; start += size) {
      margin.fill(0);
      let total = 0;
      for (let cell = 0; cell < size; cell++) {
        margin[levels[cell]] += cells[start + cell];
        total += cells[start + cell];
      }
      const divisor = axis === 0 || total === 0 ? 1 : total;
      // The product of two margins could leave the range.
      const unit = axis === 0 ? 1 : 2 * unitNear(divisor);
      for (let cell = 0; cell < size; cell++) {
        expected[start + cell] =
          (expected[start + cell] * (margin[levels[cell]] / unit)) / (divisor / unit);
      }
    }
  }
  return expected;
}

/** The chi-squared test of each table of the given shape in `cells`; NaN for one with an empty margin. */
export function testIndependence(
  call: Call,
  cells: Float64Array,
  shape: Shape,
  { correction, lambda }: { correction: boolean; lambda: DivergencePower },
): Independence {
  const size = sizeOf(shape);
  const dof = shape.reduce((free, length) => free - (length - 1), size - 1);
  const expected = expectedCounts(cells, shape);
  if (expected.includes(0)) {
    call.warn('a table has an expected frequency of zero, so its result is NaN');
  }
  const [observed, mean] = [perRow(cells, size), perRow(expected, size)];
  const gap = observed.sub(mean);
  const yates = correction && dof === 1 ? gap.atLeast(-0.5).atMost(0.5) : 0;
  const terms = dof === 0 ? 0 : divergenceTerms(observed.sub(yates), mean, gap.sub(yates), lambda);
  const [statistic] = evaluateNow(call, 'host', cells.length / size, [
    where(mean.gt(0), terms, NaN).sum(),
  ]);
  const pvalue = statistic.map((value) => (value === 0 ? 1 : chdtrc(dof, value)));
  return { statistic, pvalue, dof, expected };
}
