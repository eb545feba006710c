import { Batch } from '#core/batch.js';
import { Centred } from '#core/centred.js';
import { evaluate, toFloat64 } from '#core/evaluate.js';
import { tidyFor } from '#core/kernel.js';
import { NDArray } from '#core/ndarray.js';
import { number, readOptions } from '#core/options.js';
import { lastAxisRows } from '#core/rearrange.js';
import { dotProducts } from '../../stats/summary/formulas/products.js';
import { ENTRY, type Stored } from '../data/stored.js';
import type { Table } from '../data/table.js';
import { Accumulator } from './accumulator.js';
import type { DdofOptions } from './moments.js';
import type { Summary } from './summary.js';

/** As `Moments`, with the sums of products of deviations. All features have the same count. */
export type Comoments = Record<'count' | 'origin' | 'offset', Float64Array> & {
  products: NDArray<2>;
};

function square(size: number, entry: (i: number, j: number, at: number) => number): NDArray<2> {
  const data = new Float64Array(size * size).map((_, at) =>
    entry(Math.floor(at / size), at % size, at),
  );
  return new NDArray(data, [size, size] as const);
}

/** The features of a table, without the samples that have a NaN in any. */
function completeCases({ call, input, batch, rows }: Table): Batch {
  if (input.shape.length === 1) {
    return batch;
  }
  const incomplete = {
    expr: lastAxisRows(input).isNaN().sum(),
    shape: [...input.shape.slice(0, -1), 1],
  };
  const [mask] = evaluate(call, batch.path, rows, [incomplete]);
  return new Batch(call, [{ arrays: { input } }], { axis: batch.axes, nanPolicy: 'omit', mask });
}

async function comomentsOf(table: Table): Promise<Comoments> {
  const { call, input, features } = table;
  await table.readFinite({});
  const arrays = tidyFor([input], () => {
    const batch = completeCases(table);
    const [sample] = batch.samples;
    const { origin, offset, scale, deviations } = new Centred(sample);
    const targets = [sample.count, origin, offset, scale].map((expr) => batch.reduced(expr));
    return [
      ...evaluate(call, batch.path, batch.rows, targets),
      dotProducts(batch, sample.fill(0, deviations)),
    ];
  });
  const [count, origin, offset, scale, dots] = await Promise.all(
    arrays.map((array) => toFloat64(call, array)),
  );
  const any = count[0] > 0;
  return {
    count,
    origin: origin.map((value) => (any ? value : 0)),
    offset: offset.map((value, i) => (any ? value * scale[i] : 0)),
    products: square(features.count, (i, j, at) => (any ? dots[at] * (scale[i] * scale[j]) : 0)),
  };
}

/** The pairwise update of Chan, Golub and LeVeque (1979). */
function mergeComoments(a: Comoments, b: Comoments): Comoments {
  const [m, n] = [a.count[0], b.count[0]];
  if (m === 0 || n === 0) {
    return m === 0 ? b : a;
  }
  const gap = a.origin.map((origin, i) => b.origin[i] - origin + (b.offset[i] - a.offset[i]));
  const weight = (m * n) / (m + n);
  return {
    count: a.count.map(() => m + n),
    origin: a.origin,
    offset: a.offset.map((offset, i) => offset + gap[i] * (n / (m + n))),
    products: square(
      gap.length,
      (i, j, at) => a.products.data[at] + b.products.data[at] + gap[i] * gap[j] * weight,
    ),
  };
}

const COMOMENTS: Summary<Comoments> = {
  of: comomentsOf,
  merge: mergeComoments,
  read(stored) {
    const count = stored.vector('count', ENTRY.count());
    stored.require(
      count.every((n) => n === count[0]),
      'state.count must be the same for all features',
    );
    return {
      count,
      origin: stored.vector('origin', ENTRY.real()),
      offset: stored.vector('offset', ENTRY.real()),
      products: stored.matrix('products', ENTRY.any(), stored.features),
    };
  },
};

/**
 * The covariance and correlation of the features, from data that comes in parts. A sample with a
 * NaN in any feature is left out, which keeps the matrix positive semidefinite.
 *
 * @example
 * ```ts
 * const pairs = await new preprocessing.CovarianceAccumulator().update([[1, 2], [2, 4]]);
 * await pairs.update([[3, 6]]);
 * pairs.cov(); // [[1, 2], [2, 4]]
 * ```
 */
export class CovarianceAccumulator extends Accumulator<Comoments> {
  constructor() {
    super('CovarianceAccumulator', COMOMENTS);
  }

  /** Opens what `toJSON` gave, as an object or as text. */
  static fromJSON(json: Stored | string): CovarianceAccumulator {
    return new CovarianceAccumulator().restore(json);
  }

  /** How many samples without a NaN there have been. */
  count(): number {
    return this.stateFor('count').count[0];
  }

  mean(): NDArray<1> {
    const { count, origin, offset } = this.stateFor('mean');
    return new NDArray(origin.map((value, i) => (count[i] > 0 ? value + offset[i] : NaN)));
  }

  /** `ddof` is 1 by default, as for `stats.cov`. */
  cov(options?: DdofOptions): NDArray<2> {
    const { ddof } = readOptions(this.call('cov'), options, { ddof: number().or(1) });
    const { count, products } = this.stateFor('cov');
    const freedom = count[0] > Math.max(ddof, 0) ? count[0] - ddof : NaN;
    return square(count.length, (_i, _j, at) => products.data[at] / freedom);
  }

  /** Pearson's correlations; NaN for a constant feature. */
  corrcoef(): NDArray<2> {
    const { count, products } = this.stateFor('corrcoef');
    const norms = count.map((_, i) => Math.sqrt(products.get(i, i)));
    return square(count.length, (i, j, at) => {
      const correlation = products.data[at] / (norms[i] * norms[j]);
      return i === j ? Math.round(correlation) : Math.min(Math.max(correlation, -1), 1);
    });
  }
}
