import { rowLength, type NearestJob } from '#kernels/contracts/nearest.js';
import { summationBlock } from '#kernels/contracts/pairwise.js';
import { range } from '#kernels/range.js';
import { i32, type Code, type FunctionBuilder, type Integer, type Local } from './encoding.js';
import { VectorFormula } from './formula.js';
import { PANEL_VECTORS } from './pairwise.js';
import { VECTOR_BYTES, type Simd } from './simd.js';

/** Up to this many coordinates get code of their own, without a loop. */
const MAX_UNROLLED = 4;

/** The form of the loop over the coordinates: their number if it is unrolled. */
export function loopForm({ dims }: NearestJob): number | 'plain' | 'blocked' {
  if (dims > 0 && dims <= MAX_UNROLLED) {
    return dims;
  }
  return dims <= summationBlock(dims) ? 'plain' : 'blocked';
}

/** Emits the distances from a panel to some rows, given their addresses: `[row][vector]`. */
type Measure = (panel: Local, rows: readonly Local[]) => Code[][];

/** Each lane adds its own pair's terms in order, exactly as the pairwise kernel does. */
export function panelDistances(
  builder: FunctionBuilder,
  simd: Simd,
  job: NearestJob,
  {
    rowBytes,
    block,
    parameters,
    weights,
  }: Record<'rowBytes' | 'block' | 'parameters' | 'weights', Local>,
): Measure {
  const { metric, split } = job;
  const terms = VectorFormula.start(builder, simd, metric.terms, parameters);
  const finish = VectorFormula.start(builder, simd, metric.finish, parameters);
  const termCount = metric.terms.results.length;
  const form = loopForm(job);
  const fold = metric.combine === 'sum' ? 'add' : 'max';
  const width = PANEL_VECTORS * simd.lanes;
  const valuesEach = rowLength({ ...job, dims: 1 });
  const coordinateBytes = valuesEach * simd.bytes;
  const vectors = range(PANEL_VECTORS);
  const vector = (value: Code): Local => builder.declare('v128', value);
  const zero = vector(simd.constant(0));

  // A list of sums has an entry for each term of each vector of the panel, for each row of `b`.
  const zeros = (height: number): Local[] =>
    range(height * PANEL_VECTORS * termCount).map(() => vector(zero));
  const accumulate = (sums: readonly Local[], values: readonly Code[]): void =>
    values.forEach((value, i) => builder.set(sums[i], simd.op(fold, sums[i], value)));

  // The metric subtracts its two operands, which for split rows adds up the two differences.
  function operandsOf([u, uOffset]: Code[], [v, vOffset]: Code[]): Code[] {
    return split ? [simd.op('sub', u, v), simd.op('sub', vOffset, uOffset)] : [u, v];
  }

  /** Adds a coordinate to the sums: that at the byte `offset` in a loop, or else number `k`. */
  function addCoordinate(
    sums: readonly Local[],
    panel: Local,
    rows: readonly Local[],
    offset: Local | undefined,
    k = 0,
  ): void {
    const past = (address: Code, scale = 1): Code =>
      offset ? i32.add(address, i32.mul(offset, scale)) : address;
    const values = range(valuesEach).map((part) => k * valuesEach + part);
    const line = builder.declare('i32', past(panel, width));
    const us = vectors.map((v) =>
      values.map((at) => vector(simd.load(line, (at * PANEL_VECTORS + v) * VECTOR_BYTES))),
    );
    const w = metric.weighted ? simd.loadToAllLanes(past(weights), k * simd.bytes) : undefined;
    const weighted = terms.bind({ operands: [undefined, undefined, w] });
    rows.forEach((row, r) => {
      const vs = values.map((at) => vector(simd.loadToAllLanes(past(row), at * simd.bytes)));
      const added = us.flatMap((u) => weighted.bind({ operands: operandsOf(u, vs) }).results);
      const own = sums.slice(r * added.length);
      if (!offset && k === 0 && fold === 'add') {
        added.forEach((value, i) => builder.set(own[i], value));
      } else {
        accumulate(own, added);
      }
    });
  }

  function sumTerms(panel: Local, rows: readonly Local[]): Local[] {
    const totals = zeros(rows.length);
    const addRange = (sums: Local[], begin: Integer, end: Local): void =>
      builder.loop(begin, end, coordinateBytes, (at) => addCoordinate(sums, panel, rows, at));
    if (form === 'plain') {
      addRange(totals, 0, rowBytes);
    } else if (form === 'blocked') {
      const blockBytes = i32.mul(block, coordinateBytes);
      builder.loop(0, rowBytes, blockBytes, (begin) => {
        const parts = zeros(rows.length);
        const end = builder.declare('i32', i32.min(i32.add(begin, blockBytes), rowBytes));
        addRange(parts, begin, end);
        accumulate(totals, parts);
      });
    } else {
      range(form).forEach((k) => addCoordinate(totals, panel, rows, undefined, k));
    }
    return totals;
  }

  return (panel, rows) => {
    const totals = sumTerms(panel, rows);
    return rows.map((_, r) =>
      vectors.map((v) => {
        const operands = totals.slice((r * PANEL_VECTORS + v) * termCount);
        return finish.bind({ operands }).results[0];
      }),
    );
  };
}
