// Spearman's coefficient, for paired slices and for each pair of a table's variables.
import { Batch } from '#core/batch.js';
import type { Call } from '#core/call.js';
import { pathOf, toFloat64 } from '#core/evaluate.js';
import { sliceRows } from '#core/gather.js';
import { holding } from '#core/hold.js';
import type { Input } from '#core/input.js';
import { tidyFor } from '#core/kernel.js';
import type { Progress } from '#core/progress.js';
import { dotProducts } from '../../summary/formulas/products.js';
import { Midranks } from '../../summary/formulas/ranks.js';
import { hasEnough, varies } from '../common/outcome.js';
import { store, withTemporary } from '../common/stages.js';

export interface Correlations {
  readonly rho: Float64Array;
  /** How many observations each coefficient rests on. */
  readonly count: Float64Array;
}

function coefficient(call: Call, count: number, product: number, spreads: number): number {
  return hasEnough(call, count, 2) && varies(call, spreads)
    ? Math.max(-1, Math.min(1, product / Math.sqrt(spreads)))
    : NaN;
}

/** The correlation of each slice of a batch's sample with its companion. */
export async function correlateSlices(batch: Batch): Promise<Correlations> {
  const [x] = batch.samples;
  const ranked = [x, x.with(batch.companions[0][0])].map((sample) => new Midranks(sample));
  const [a, b] = ranked.map((ranks) => ranks.centre(ranks.of(ranks.sample.values)));
  const { count, xSpread, ySpread, differences, sums } = await batch.read({
    count: x.count,
    xSpread: ranked[0].spread(),
    ySpread: ranked[1].spread(),
    differences: x.sum(a.sub(b).square()),
    sums: x.sum(a.add(b).square()),
  });
  const rho = count.map((n, row) => {
    // The smaller of the two sums of squares keeps the digits of `1 - |rho|`, on which p depends.
    const magnitude = (xSpread[row] + ySpread[row] - Math.min(differences[row], sums[row])) / 2;
    const product = Math.sign(sums[row] - differences[row]) * magnitude;
    return coefficient(batch.call, n, product, xSpread[row] * ySpread[row]);
  });
  return { rho, count };
}

/** The products of the centred ranks of each pair of rows; arbitrary for a row with a NaN. */
function readRankProducts(call: Call, variables: Input): Promise<Float64Array> {
  const batch = new Batch(call, [{ arrays: { variables } }], { axis: 1, nanPolicy: 'propagate' });
  const [sample] = batch.samples;
  const ranks = new Midranks(sample);
  const multiply = (): Input => dotProducts(batch, ranks.centre(ranks.of(sample.values)));
  return toFloat64(call, tidyFor([variables], multiply));
}

async function correlateRows(
  call: Call,
  variables: Input,
  present: Float64Array,
  progress: Progress,
): Promise<Correlations> {
  const [size, length] = variables.shape;
  const rho = new Float64Array(size * size).fill(NaN);
  const count = new Float64Array(size * size).fill(length);
  if (!hasEnough(call, length, 2)) {
    return { rho, count };
  }
  const products = await readRankProducts(call, variables);
  const spreadOf = (i: number): number => (present[i] === length ? products[i * size + i] : NaN);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const at = i * size + j;
      rho[at] = coefficient(call, length, products[at], spreadOf(i) * spreadOf(j));
    }
  }

  // A variable with gaps has different ranks for each partner, and so has the partner.
  const gappy = [...present.keys()].filter((i) => present[i] < length);
  for (const [done, i] of gappy.entries()) {
    await progress.report(done / gappy.length);
    const found = await withTemporary(
      pathOf([variables]),
      () => sliceRows(variables, i, i + 1),
      (variable) =>
        correlateSlices(
          new Batch(call, [{ arrays: { variables, variable } }], { axis: 1, nanPolicy: 'omit' }),
        ),
    );
    for (let j = 0; j < size; j++) {
      rho[i * size + j] = rho[j * size + i] = Number.isNaN(present[j]) ? NaN : found.rho[j];
      count[i * size + j] = count[j * size + i] = found.count[j];
    }
  }
  return { rho, count };
}

/** The correlation of each pair of a batch's slices, over the observations that both have. */
export function correlatePairs(batch: Batch, progress: Progress): Promise<Correlations> {
  const [sample] = batch.samples;
  const filled = { expr: sample.fill(NaN), shape: [batch.rows, sample.length] };
  return withTemporary(
    batch.path,
    () => store(batch, filled),
    (variables) => {
      const reading = batch.read({ present: sample.count });
      return holding(variables, async (held) =>
        correlateRows(batch.call, held, (await reading).present, progress),
      );
    },
  );
}
