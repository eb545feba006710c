import { rowLength, type NearestJob } from '../../nearest/job.js';
import { summationBlock } from '../../pairwise/job.js';
import { FunctionBuilder, i32, type Code, type Integer, type Local } from './encoding.js';
import { VectorFormula } from './formula.js';
import { PANEL_VECTORS, rowsPerStep } from './pairwise.js';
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

function range(length: number): number[] {
  return Array.from({ length }, (_, i) => i);
}

/**
 * Builds `run(aRows, bRows, dims, block, parameters, weights, panels, b, tagPanels, bTags, least,
 * steps)`. For each row of `a`, which comes packed in panels, it stores the least distance, and how
 * many steps from the end of `b` that row lies: 1 for the last, and 0 if every distance is NaN.
 *
 * Each lane follows one row of `a`, so the search needs no shuffle and no branch. Going backwards
 * with `≤` prefers the lowest index, and infinity to NaN.
 */
export function buildNearest(simd: Simd, job: NearestJob): Uint8Array<ArrayBuffer> {
  const { metric, ranking, split } = job;
  const builder = new FunctionBuilder(12);
  const [aRows, bRows, dims, block, parameters, weights, panels, b, tagPanels, bTags, ...outputs] =
    builder.parameters;
  const terms = VectorFormula.start(builder, simd, metric.terms, parameters);
  const finish = VectorFormula.start(builder, simd, metric.finish, parameters);
  const adjust = ranking && VectorFormula.start(builder, simd, ranking.formula, parameters);
  const tags = ranking?.tags ?? 0;
  const form = loopForm(job);
  const fold = metric.combine === 'sum' ? 'add' : 'max';
  const width = PANEL_VECTORS * simd.lanes;
  const valuesEach = rowLength({ ...job, dims: 1 });
  const coordinateBytes = valuesEach * simd.bytes;
  const vectors = range(PANEL_VECTORS);
  const vector = (value: Code): Local => builder.declare('v128', value);
  const [zero, one] = [0, 1].map((value) => vector(simd.constant(value)));
  const rowBytes = builder.declare('i32', i32.mul(dims, coordinateBytes));

  // A list of sums has an entry for each term of each vector of the panel, for each row of `b`.
  const zeros = (height: number): Local[] =>
    range(height * PANEL_VECTORS * metric.terms.results.length).map(() => vector(zero));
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

  /** The distances from the panel at row `first` of `a` to a row of `b`, given their totals. */
  function distancesOf(totals: readonly Local[], first: Local, row: Local): Code[] {
    const count = metric.terms.results.length;
    const tagsOf = (base: Code, index: Code): Local =>
      builder.declare('i32', simd.address(base, i32.mul(index, tags)));
    const [ofA, ofB] = [tagsOf(tagPanels, first), tagsOf(bTags, row)];
    const rowTags = range(tags).map((tag) => vector(simd.loadToAllLanes(ofB, tag * simd.bytes)));
    return vectors.map((v) => {
      const [distance] = finish.bind({ operands: totals.slice(v * count) }).results;
      const laneTags = range(tags).map((tag) =>
        simd.load(ofA, (tag * PANEL_VECTORS + v) * VECTOR_BYTES),
      );
      return adjust?.bind({ operands: [distance, ...laneTags, ...rowTags] }).results[0] ?? distance;
    });
  }

  builder.loop(0, aRows, width, (first) => {
    const panel = builder.declare('i32', i32.add(panels, i32.mul(first, rowBytes)));
    const least = vectors.map(() => vector(simd.constant(Infinity)));
    const steps = vectors.map(() => vector(zero));
    const step = vector(zero);

    function sweep(begin: Integer, end: Local, height: number): void {
      builder.loop(begin, end, height, (done) => {
        const rows = range(height).map((r) =>
          builder.declare('i32', i32.sub(i32.sub(bRows, done), r + 1)),
        );
        const starts = rows.map((row) =>
          builder.declare('i32', i32.add(b, i32.mul(row, rowBytes))),
        );
        const totals = sumTerms(panel, starts);
        rows.forEach((row, r) => {
          builder.set(step, simd.op('add', step, one));
          const own = totals.slice((r * totals.length) / height);
          distancesOf(own, first, row).forEach((distance, v) => {
            const stepIfWon = simd.op('and', simd.op('le', distance, least[v]), step);
            builder.set(steps[v], simd.op('max', steps[v], stepIfWon));
            builder.set(least[v], simd.op('min', least[v], distance));
          });
        });
      });
    }

    const height = rowsPerStep(metric);
    const whole = builder.declare('i32', i32.and(bRows, -height));
    sweep(0, whole, height);
    sweep(whole, bRows, 1);
    [least, steps].forEach((values, i) =>
      values.forEach((value, v) =>
        builder.emit(simd.store(simd.address(outputs[i], first), value, v * VECTOR_BYTES)),
      ),
    );
  });
  return builder.build();
}
