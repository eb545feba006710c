import { input, sharedRow, type Expr } from '#kernels/formula/expr.js';
import type { Call } from '#core/call.js';
import {
  evaluate,
  evaluateNow,
  pathOf,
  publish,
  type Path,
  type PublicArray,
} from '#core/evaluate.js';
import { toInput, type Input } from '#core/input.js';
import { perRow } from '#core/per-row.js';
import { toRows } from '#core/rearrange.js';
import { unitNear } from '#core/scaling.js';
import { showShape, sizeOf } from '#core/shape.js';
import { checkFeatures, featuresOf, type Features } from '../data/features.js';

/** What a row of a formula is. A formula that searches a table for each feature needs `'feature'`. */
export type Orientation = 'sample' | 'feature';

/** Constants up to these leave room for their sums with data. */
const ROOMY = { host: 2 ** 960, tensor: 2 ** 96 };

/** Data to transform, with its features along the last axis, and the constants to do it with. */
export class Frame {
  readonly values: Expr;
  readonly path: Path;
  private readonly input: Input;
  private readonly samples: number;
  /** Whether the data is a vector of samples of the only feature. */
  private readonly isColumn: boolean;

  constructor(
    readonly call: Call,
    x: unknown,
    private readonly features: Features,
    private readonly orientation: Orientation,
  ) {
    this.input = toInput(call, 'x', x);
    const { shape } = this.input;
    if (shape.length === 0) {
      throw call.error(`x must be [samples, features], but has shape ${showShape(shape)}`);
    }
    this.isColumn = shape.length === 1 && features.count === 1;
    const count = this.isColumn ? 1 : shape[shape.length - 1];
    checkFeatures(call, 'x', featuresOf(x, count), features);
    this.path = pathOf([this.input]);
    this.samples = sizeOf(shape) / count;
    const axes = [...shape.keys()];
    const featureAxis = this.isColumn ? [] : axes.splice(-1);
    this.values = toRows(this.input, shape, orientation === 'sample' ? featureAxis : axes);
  }

  /** The same number of constants for each feature. */
  constant(values: Float64Array): Expr {
    return this.orientation === 'sample'
      ? sharedRow(values)
      : perRow(values, values.length / this.features.count);
  }

  /** Constants as the sum of two parts, which on the tensor path keeps 48 of their bits. */
  split(values: Float64Array): [high: Expr, low: Expr] {
    const high = this.path === 'tensor' ? values.map(Math.fround) : values;
    const low = values.map((value, i) => (Number.isFinite(high[i]) ? value - high[i] : 0));
    return [this.constant(high), this.constant(low)];
  }

  /** `(x - centre) / spread`, accurate however large the centre. */
  normalize(x: Expr, centre: Float64Array, spread: Float64Array): Expr {
    const { factor, high, low, divisor } = this.shrunk(centre, spread);
    return (factor ? x.mul(factor) : x).sub(high).sub(low).div(divisor);
  }

  /** The inverse of `normalize`. */
  restore(y: Expr, centre: Float64Array, spread: Float64Array): Expr {
    const { factor, high, low, divisor } = this.shrunk(centre, spread);
    const x = y.mul(divisor).add(low).add(high);
    return factor ? x.div(factor) : x;
  }

  /** A special function of each entry. Its formula is good for float32 only, so the host calls `scalar`. */
  special(x: Expr, scalar: (x: number) => number, formula: (x: Expr) => Expr): Expr {
    if (this.path === 'tensor') {
      return formula(x);
    }
    const rows = this.orientation === 'sample' ? this.samples : this.features.count;
    const load = (): Float64Array =>
      evaluateNow(this.call, 'host', rows, [x])[0].map((value) => scalar(value));
    return input({ rows, cols: x.cols, inner: 1, load });
  }

  /** Computes a formula of `values` that gives `count` features. */
  compute(expr: Expr, count: number): PublicArray {
    const own = this.input.shape;
    if (this.isColumn && count !== 1) {
      throw this.call.error(`x must be [samples, 1] to give ${count} features, but is a vector`);
    }
    const shape = this.isColumn ? own : [...own.slice(0, -1), count];
    const [rows, inner] = this.orientation === 'sample' ? [this.samples, 1] : [count, count];
    return publish(evaluate(this.call, this.path, rows, [{ expr, shape, inner }])[0]);
  }

  /** A centre in two parts and a spread, both times a `factor` if they are too great for the path. */
  private shrunk(
    centre: Float64Array,
    spread: Float64Array,
  ): { factor?: Expr; high: Expr; low: Expr; divisor: Expr } {
    const roomy = ROOMY[this.path];
    const factors = centre.map((value, i) => {
      const size = Math.max(Math.abs(value), spread[i]);
      return size > roomy ? roomy / unitNear(size) : 1;
    });
    const [high, low] = this.split(centre.map((value, i) => value * factors[i]));
    return {
      factor: factors.some((factor) => factor < 1) ? this.constant(factors) : undefined,
      high,
      low,
      divisor: this.constant(spread.map((value, i) => value * factors[i])),
    };
  }
}
