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
import { joinCentres, meansOf, toCentres, type Centres, type Move } from './centres.js';
import type { DdofOptions } from './moments.js';
import type { Summary } from './summary.js';

/** As `Moments`, with the sums of products of deviations. All features have the same count. */
export type Comoments = Centres & { products: NDArray<2> };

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
  const { ratios, ...centres } = toCentres({ count, origin, offset, scale });
  const products = square(features.count, (i, j, at) =>
    count[0] > 0 ? dots[at] * (ratios[i] * ratios[j]) : 0,
  );
  return { ...centres, products };
}

/** The pairwise update of Chan, Golub and LeVeque (1979). */
function mergeComoments(a: Comoments, b: Comoments): Comoments {
  const { centres, moves } = joinCentres([a, b], (part, i) => part.products.get(i, i));
  const moved = (part: Comoments, { ratio, shift }: Move, i: number, j: number): number =>
    part.products.data[i * ratio.length + j] * (ratio[i] * ratio[j]) +
    part.count[0] * (shift[i] * shift[j]);
  const products = square(
    a.count.length,
    (i, j) => moved(a, moves[0], i, j) + moved(b, moves[1], i, j),
  );
  return { ...centres, products };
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
      unit: stored.units(),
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
    return new NDArray(meansOf(this.stateFor('mean')));
  }

  /** `ddof` is 1 by default, as for `stats.cov`. */
  cov(options?: DdofOptions): NDArray<2> {
    const { ddof } = readOptions(this.call('cov'), options, { ddof: number().or(1) });
    const { count, unit, products } = this.stateFor('cov');
    const freedom = count[0] > Math.max(ddof, 0) ? count[0] - ddof : NaN;
    return square(count.length, (i, j, at) => {
      const [entry, both] = [products.data[at] / freedom, unit[i] * unit[j]];
      return both > 0 && both < Infinity ? entry * both : entry * unit[i] * unit[j];
    });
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
