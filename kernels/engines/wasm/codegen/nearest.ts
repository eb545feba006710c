import { rowLength, type NearestJob } from '#kernels/contracts/nearest.js';
import { range } from '#kernels/range.js';
import { FunctionBuilder, i32, type Code, type Integer, type Local } from './encoding.js';
import { VectorFormula } from './formula.js';
import { PANEL_VECTORS, rowsPerStep } from './pairwise.js';
import { panelDistances } from './panel-distances.js';
import { VECTOR_BYTES, type Simd } from './simd.js';

const ANY_TRUE: Code = [0xfd, 83];
/** Among this many rows a new least distance is rare, so a branch on it is well predicted. */
const MIN_ROWS_TO_SKIP = 1024;

/** Whether the search passes over the rows that are beyond the least distance so far. */
export function skipsFarRows({ bRows, ranking }: NearestJob): boolean {
  return ranking !== undefined || bRows >= MIN_ROWS_TO_SKIP;
}

/**
 * Builds `run(aRows, bRows, dims, block, parameters, weights, panels, b, tagPanels, bTags, least,
 * steps)`. For each row of `a`, which comes packed in panels, it lowers `least` (NaN at first) to
 * the least distance, and stores how many steps from the end of `b` that row lies: 1 for the last, and
 * 0 if no row is as near.
 *
 * Each lane follows one row of `a`, so the search needs no shuffle. Going backwards
 * with `≤` prefers the lowest index, and infinity to NaN.
 */
export function buildNearest(simd: Simd, job: NearestJob): Uint8Array<ArrayBuffer> {
  const { metric, ranking } = job;
  const builder = new FunctionBuilder(12);
  const [aRows, bRows, dims, block, parameters, weights, panels, b, tagPanels, bTags, ...outputs] =
    builder.parameters;
  const rowBytes = builder.declare(
    'i32',
    i32.mul(dims, rowLength({ ...job, dims: 1 }) * simd.bytes),
  );
  const measure = panelDistances(builder, simd, job, { rowBytes, block, parameters, weights });
  const [adjust, horizon] = [ranking?.adjust, ranking?.horizon].map(
    (formula) => formula && VectorFormula.start(builder, simd, formula, parameters),
  );
  const tags = range(ranking?.tags ?? 0);
  const vectors = range(PANEL_VECTORS);
  const vector = (value: Code): Local => builder.declare('v128', value);
  const [zero, one, infinity] = [0, 1, Infinity].map((value) => vector(simd.constant(value)));
  const tagsAt = (base: Code, row: Code): Code => simd.address(base, i32.mul(row, tags.length));

  builder.loop(0, aRows, PANEL_VECTORS * simd.lanes, (first) => {
    const panel = builder.declare('i32', i32.add(panels, i32.mul(first, rowBytes)));
    const least = vectors.map((v) => {
      const sofar = simd.load(simd.address(outputs[0], first), v * VECTOR_BYTES);
      return vector(simd.op('min', infinity, sofar));
    });
    const steps = vectors.map(() => vector(zero));
    const laneTags = vectors.map((v) =>
      tags.map((tag) =>
        simd.load(tagsAt(tagPanels, first), (tag * PANEL_VECTORS + v) * VECTOR_BYTES),
      ),
    );

    const horizonOf = (v: number): Code =>
      horizon?.bind({ operands: [least[v], ...laneTags[v]] }).results[0] ?? least[v];
    const horizons = vectors.map((v) => vector(horizonOf(v)));

    function compare(distances: readonly Code[][], rows: readonly Code[], done: Local): void {
      const step = vector(simd.fromInteger(done));
      rows.forEach((row, r) => {
        builder.set(step, simd.op('add', step, one));
        const rowTags = tags.map((tag) =>
          vector(simd.loadToAllLanes(tagsAt(bTags, row), tag * simd.bytes)),
        );
        distances[r].forEach((plain, v) => {
          const operands = [plain, ...laneTags[v], ...rowTags];
          const distance = adjust?.bind({ operands }).results[0] ?? plain;
          const stepIfWon = simd.op('and', simd.op('le', distance, least[v]), step);
          builder.set(steps[v], simd.op('max', steps[v], stepIfWon));
          builder.set(least[v], simd.op('min', least[v], distance));
        });
      });
    }

    function compareIfNear(distances: readonly Code[][], rows: readonly Code[], done: Local): void {
      const near = vectors.map((v) => {
        const nearest = distances.reduce((sofar, row) => simd.op('min', sofar, row[v]), infinity);
        return simd.op('le', nearest, horizons[v]);
      });
      builder.when([...near.reduce((x, y) => simd.op('or', x, y)), ...ANY_TRUE], () => {
        compare(distances, rows, done);
        horizons.forEach((local, v) => builder.set(local, horizonOf(v)));
      });
    }

    function sweep(begin: Integer, end: Local, height: number): void {
      builder.loop(begin, end, height, (done) => {
        const rows = range(height).map((r) => i32.sub(i32.sub(bRows, done), r + 1));
        const starts = [builder.declare('i32', i32.add(b, i32.mul(rows[0], rowBytes)))];
        while (starts.length < height) {
          starts.push(builder.declare('i32', i32.sub(starts[starts.length - 1], rowBytes)));
        }
        (skipsFarRows(job) ? compareIfNear : compare)(measure(panel, starts), rows, done);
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
