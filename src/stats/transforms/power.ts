import { input, lift } from '#kernels/formula/expr.js';
import { Batch, type BatchSettings } from '#core/batch.js';
import { Call } from '#core/call.js';
import { evaluate, publish, type PublicArray } from '#core/evaluate.js';
import { holding } from '#core/hold.js';
import { isTensor } from '#core/input.js';
import type { NDArray } from '#core/ndarray.js';
import {
  callback,
  isPlainObject,
  nullable,
  number,
  optionalArray,
  readOptions,
} from '#core/options.js';
import { perRow } from '#core/per-row.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, HostReduced, Mapped, None, OptionOr, RankOf } from '#core/types.js';
import { PowerCurve, type PowerMethod } from './curve.js';
import { estimateLambdas, type Estimate, type LambdaOptimizer } from './estimate.js';
import { transformBy } from './fixed.js';

export type { LambdaOptimizer };

export interface PowerOptions extends ReductionOptions, ProgressOptions {
  /** Absent or `null`, so that each slice gets its likeliest λ. */
  lmbda?: null;
}

export interface FixedPowerOptions extends ReductionOptions {
  /** The λ to use, or one for each slice in the shape that an estimate would have. */
  lmbda: NonNullable<Data>;
}

export interface BoxcoxOptions extends PowerOptions {
  /** Asks for the `1 - alpha` likelihood-ratio interval of an estimated λ. */
  alpha?: number | null;
  /** Finds λ in place of the built-in search, one slice at a time on the host. */
  optimizer?: LambdaOptimizer | null;
}

export interface PowerResult<
  Transformed = NDArray,
  Lambda = number | NDArray,
  Interval = { low: Lambda; high: Lambda } | null,
> {
  /** In the shape of `x`, with NaN for the entries that do not count. */
  readonly transformed: Transformed;
  /** One for each slice. */
  readonly lmbda: Lambda;
  /** The interval for λ; `null` unless `alpha` was given. */
  readonly interval: Interval;
}

type IntervalFor<Alpha, Lambda> = Alpha extends number ? { low: Lambda; high: Lambda } : null;

type ResultFor<A, O> = PowerResult<
  NDArray<RankOf<A> extends 0 ? 1 : RankOf<A>>,
  HostReduced<A, O>,
  IntervalFor<OptionOr<O, 'alpha', null>, HostReduced<A, O>>
>;

interface Settings extends BatchSettings, ProgressOptions {
  readonly alpha: number | null;
  readonly optimizer: LambdaOptimizer | null;
}

function readSettings(call: Call, method: PowerMethod, options: unknown): Settings {
  const schema = { ...reductionSchema(), lmbda: optionalArray(), ...progressSchema() };
  if (method === 'yeo-johnson') {
    return { ...readOptions(call, options, schema), alpha: null, optimizer: null };
  }
  return readOptions(call, options, {
    ...schema,
    alpha: nullable(number(0, 1)).or(null),
    optimizer: nullable(callback<LambdaOptimizer>()).or(null),
  });
}

/** Estimates on the batch's path. `values` are its slices, on their way to the host. */
function estimate(
  batch: Batch,
  method: PowerMethod,
  values: Promise<Float64Array>,
  settings: Settings,
  progress: Progress,
): Promise<Estimate> {
  const { call, path, rows, samples } = batch;
  const shape = [rows, samples[0].length];
  if (path === 'host' || settings.optimizer) {
    return values.then((data) =>
      estimateLambdas(call, method, { data, shape }, settings, progress),
    );
  }
  const [slices] = evaluate(call, path, rows, [
    { expr: batch.propagate(samples[0].fill(NaN)), shape },
  ]);
  const result = holding(slices, (held) =>
    values.then(() => estimateLambdas(call, method, held, settings, progress)),
  );
  if (isTensor(slices)) {
    slices.dispose();
  }
  return result;
}

async function transformByEstimate(
  call: Call,
  method: PowerMethod,
  x: unknown,
  options: unknown,
): Promise<PowerResult<PublicArray>> {
  const settings = readSettings(call, method, options);
  const progress = new Progress(settings);
  const batch = new Batch(call, [{ arrays: { x } }], settings);
  const [sample] = batch.samples;
  const reading = batch.read({ x: sample.fill(NaN) }).then((read) => read.x);
  const { lambdas, limits } = await estimate(batch, method, reading, settings, progress);

  // The likeliest λ often takes values beyond float32, so the host does this last step.
  const data = await reading;
  const values = input({ rows: batch.rows, cols: sample.length, inner: 1, load: () => data });
  const curve = new PowerCurve(method);
  const expr = curve.apply(curve.distance(values), perRow(lambdas));
  const [transformed] = evaluate(call, 'host', batch.rows, [{ ...batch.mapped(lift(0)), expr }]);
  await progress.report(1);
  return {
    transformed: publish(transformed),
    lmbda: batch.wrap(lambdas),
    interval: limits ? { low: batch.wrap(limits[0]), high: batch.wrap(limits[1]) } : null,
  };
}

function transform(call: Call, method: PowerMethod, x: unknown, options: unknown): unknown {
  const lmbda = isPlainObject(options) ? options.lmbda : undefined;
  return lmbda === undefined || lmbda === null
    ? transformByEstimate(call, method, x, options)
    : transformBy(call, method, { x, lmbda }, readSettings(call, method, options));
}

/**
 * Makes positive data more nearly normal with `(x ** λ - 1) / λ`, which is `log x` at `λ = 0`.
 * Box and Cox, "An Analysis of Transformations" (1964). With `lmbda` it is synchronous, and returns
 * the transformed array: a tensor for a tensor.
 *
 * @example
 * ```ts
 * stats.boxcox([1, 4, 9], { lmbda: 0.5 }); // [0, 2, 4]
 * ```
 */
export function boxcox<A extends Data, const O extends FixedPowerOptions>(
  x: A,
  options: Exactly<O, FixedPowerOptions>,
): Mapped<A, O>;
/**
 * The Box-Cox transform with the likeliest λ for each slice. Results are float64 on the host;
 * `preprocessing.PowerTransformer` keeps tensors on the device.
 *
 * @example
 * ```ts
 * const { lmbda, interval } = await stats.boxcox([1, 2, 7], { alpha: 0.05 });
 * lmbda; // -0.35867
 * interval.high; // 1.60987
 * ```
 */
export function boxcox<A extends Data, const O extends BoxcoxOptions = None>(
  x: A,
  options?: Exactly<O, BoxcoxOptions>,
): Promise<ResultFor<A, O>>;
export function boxcox(x: Data, options?: unknown): unknown {
  return transform(new Call('boxcox'), 'box-cox', x, options);
}

/**
 * Makes data of any sign more nearly normal: the Box-Cox transform of `1 + x` for `x ≥ 0`, and its
 * mirror image with `2 - λ` for `x < 0`. Yeo and Johnson, "A New Family of Power Transformations to
 * Improve Normality or Symmetry" (2000). With `lmbda` it is synchronous, and returns the transformed
 * array: a tensor for a tensor.
 *
 * @example
 * ```ts
 * stats.yeojohnson([-3, 0, 3], { lmbda: 0.5 }); // [-4.66667, 0, 2]
 * ```
 */
export function yeojohnson<A extends Data, const O extends FixedPowerOptions>(
  x: A,
  options: Exactly<O, FixedPowerOptions>,
): Mapped<A, O>;
/**
 * The Yeo-Johnson transform with the likeliest λ for each slice. Results are float64 on the host.
 *
 * @example
 * ```ts
 * (await stats.yeojohnson([0, 1, 2])).lmbda; // 0.5774
 * ```
 */
export function yeojohnson<A extends Data, const O extends PowerOptions = None>(
  x: A,
  options?: Exactly<O, PowerOptions>,
): Promise<ResultFor<A, O>>;
export function yeojohnson(x: Data, options?: unknown): unknown {
  return transform(new Call('yeojohnson'), 'yeo-johnson', x, options);
}
