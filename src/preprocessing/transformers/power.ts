import type { Expr } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { NDArray } from '#core/ndarray.js';
import { boolean, oneOf, readOptions } from '#core/options.js';
import { neutralPivot, PowerCurve } from '../../stats/transforms/curve.js';
import { PowerLikelihood } from '../../stats/transforms/likelihood.js';
import type { Learned } from '../data/features.js';
import { ENTRY, type StateReader, type Stored } from '../data/stored.js';
import type { Table } from '../data/table.js';
import type { Fitting } from './fitting.js';
import type { Frame } from './frame.js';
import { Transformer } from './transformer.js';

export interface PowerTransformerOptions {
  /** `'yeo-johnson'` by default. `'box-cox'` needs positive data. */
  method?: 'yeo-johnson' | 'box-cox';
  /** Give the result mean 0 and variance 1; `true` by default. */
  standardize?: boolean;
}

/** The result is `(curve - center) / scale`, for the `PowerCurve` around `pivot`. */
type PowerState = Record<'lambda' | 'pivot' | 'center' | 'scale', Float64Array>;

const KIND = 'PowerTransformer';

/**
 * Makes each feature more nearly normal, by `stats.yeojohnson` or `stats.boxcox` with the likeliest
 * λ. From a stream, the fit is that of a sample; see `FitOptions`.
 *
 * @example
 * ```ts
 * const power = new preprocessing.PowerTransformer({ method: 'box-cox' });
 * await power.fitTransform([1, 2, 7]); // [-1.1713, -0.1008, 1.272]
 * power.lambdas; // [-0.35867]
 * ```
 */
export class PowerTransformer extends Transformer<Required<PowerTransformerOptions>, PowerState> {
  constructor(options?: PowerTransformerOptions) {
    const schema = {
      method: oneOf(['yeo-johnson', 'box-cox']).or('yeo-johnson'),
      standardize: boolean().or(true),
    };
    super(KIND, readOptions(new Call(KIND), options, schema));
  }

  /** Opens what `toJSON` gave, as an object or as text. */
  static fromJSON(json: Stored | string): PowerTransformer {
    return Transformer.open(KIND, json, (options) => new PowerTransformer(options));
  }

  /** Each feature's λ; 1 for a constant one. */
  get lambdas(): NDArray<1> {
    return new NDArray(this.fitted('lambdas').state.lambda.slice());
  }

  /** @internal */
  protected learn(fitting: Fitting): Promise<Learned<PowerState>> {
    return fitting.fromSample(
      (table, _, progress) =>
        PowerLikelihood.with(table.batch, this.options.method, async (likelihood) =>
          this.toState(likelihood, await likelihood.maximize(progress)),
        ),
      { prepare: (table) => this.checked(table) },
    );
  }

  /** @internal */
  protected read(stored: StateReader): PowerState {
    return {
      lambda: stored.vector('lambda', ENTRY.finite()),
      pivot: stored.vector(
        'pivot',
        this.options.method === 'box-cox' ? ENTRY.positive() : ENTRY.finite(),
      ),
      center: stored.vector('center', ENTRY.finite()),
      scale: stored.vector('scale', ENTRY.positive()),
    };
  }

  /** @internal */
  protected forward(frame: Frame, { lambda, pivot, center, scale }: PowerState): Expr {
    const curve = new PowerCurve(this.options.method, ...frame.split(pivot));
    return frame.normalize(
      curve.apply(curve.distance(frame.values), frame.constant(lambda)),
      center,
      scale,
    );
  }

  /** @internal */
  protected backward(frame: Frame, { lambda, pivot, center, scale }: PowerState): Expr {
    const curve = new PowerCurve(this.options.method, ...frame.split(pivot));
    return curve.valueAt(
      curve.invert(frame.restore(frame.values, center, scale), frame.constant(lambda)),
    );
  }

  /** Checks all the data, and not only what is sampled of it. */
  private async checked(table: Table): Promise<Table> {
    const { min } = await table.readFinite({ min: table.sample.min() });
    const column = min.findIndex((least) => least <= 0);
    if (this.options.method === 'box-cox' && column >= 0) {
      throw table.call.error(
        `${table.describe(column)} holds ${min[column]}, but must be positive for 'box-cox'`,
      );
    }
    return table;
  }

  private async toState(likelihood: PowerLikelihood, likeliest: Float64Array): Promise<PowerState> {
    const { method, standardize } = this.options;
    const { pivot, span } = likelihood.outline;
    const lambda = likeliest.map((value, i) => (span[i] === 0 ? 1 : value));
    if (!standardize) {
      const filled = (value: number): Float64Array => lambda.map(() => value);
      return { lambda, pivot: filled(neutralPivot(method)), center: filled(0), scale: filled(1) };
    }
    const { mean, std } = await likelihood.moments(lambda);
    // A constant feature becomes `x - pivot`, of which the curve at λ = 1 is this fraction.
    const fraction = (i: number): number => 1 / (Math.abs(pivot[i]) + 1 - neutralPivot(method));
    return {
      lambda,
      pivot,
      center: mean,
      scale: std.map((value, i) => (span[i] === 0 ? fraction(i) : value)),
    };
  }
}
