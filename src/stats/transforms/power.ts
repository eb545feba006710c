import { input, lift } from '../../../kernels/formula/expr.js';
import { Batch, type BatchSettings } from '../../core/batch.js';
import { Call } from '../../core/call.js';
import { evaluate, publish } from '../../core/evaluate.js';
import { holding } from '../../core/hold.js';
import { isTensor, toHostArray } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import { callback, nullable, number, optionalArray, readOptions } from '../../core/options.js';
import { perRow } from '../../core/per-row.js';
import { Progress, progressSchema, type ProgressOptions } from '../../core/progress.js';
import { sameShape, showShape } from '../../core/shape.js';
import { reductionSchema, type ReductionOptions } from '../../core/slicing.js';
import type {
  Data,
  Exactly,
  HostData,
  HostReduced,
  None,
  OptionOr,
  RankOf,
} from '../../core/types.js';
import { PowerCurve, type PowerMethod } from './curve.js';
import { estimateLambdas, type Estimate, type LambdaOptimizer } from './estimate.js';

export type { LambdaOptimizer };

export interface PowerOptions extends ReductionOptions, ProgressOptions {
  /** The λ to use, or one for each slice. By default each slice gets its likeliest. */
  lmbda?: HostData;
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
  /** The interval for λ; `null` unless λ was estimated and `alpha` given. */
  readonly interval: Interval;
}

type IntervalFor<Alpha, Given, Lambda> = Alpha extends number
  ? Given extends null
    ? { low: Lambda; high: Lambda }
    : null
  : null;

type ResultFor<A, O> = PowerResult<
  NDArray<RankOf<A> extends 0 ? 1 : RankOf<A>>,
  HostReduced<A, O>,
  IntervalFor<OptionOr<O, 'alpha', null>, OptionOr<O, 'lmbda', null>, HostReduced<A, O>>
>;

interface Settings extends BatchSettings, ProgressOptions {
  readonly lmbda: unknown;
  readonly alpha: number | null;
  readonly optimizer: LambdaOptimizer | null;
}

function readLambdas({ call, rows, shape }: Batch, lmbda: unknown): Float64Array {
  const given = toHostArray(call, 'lmbda', lmbda);
  if (given.shape.length > 0 && !sameShape(given.shape, shape)) {
    throw call.error(
      `lmbda must be a number or have shape ${showShape(shape)}, but has shape ${showShape(given.shape)}`,
    );
  }
  if (given.data.some((lambda) => Math.abs(lambda) === Infinity)) {
    throw call.error('lmbda must not be infinite');
  }
  return new Float64Array(rows).map((_, i) => given.data[i % given.data.length]);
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

async function transform<Result>(
  call: Call,
  method: PowerMethod,
  x: unknown,
  settings: Settings,
): Promise<Result> {
  const progress = new Progress(settings);
  const isGiven = settings.lmbda !== undefined && settings.lmbda !== null;
  // With λ given, no entry depends on another, so a NaN has nothing to spoil.
  const nanPolicy = isGiven && settings.nanPolicy === 'propagate' ? 'omit' : settings.nanPolicy;
  const batch = new Batch(call, [{ arrays: { x } }], { ...settings, nanPolicy });
  const [sample] = batch.samples;
  const given = isGiven ? { lambdas: readLambdas(batch, settings.lmbda) } : undefined;
  const reading = batch.read({ x: sample.fill(NaN) }).then((read) => read.x);
  const { lambdas, limits }: Estimate =
    given ?? (await estimate(batch, method, reading, settings, progress));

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
  } as Result;
}

/**
 * Makes positive data more nearly normal with `(x ** λ - 1) / λ`, which is `log x` at `λ = 0`.
 * Box and Cox, "An Analysis of Transformations" (1964). Results are float64 on the host;
 * `preprocessing.PowerTransformer` keeps tensors on the device.
 *
 * @example
 * ```ts
 * (await stats.boxcox([1, 4, 9], { lmbda: 0.5 })).transformed; // [0, 2, 4]
 * const { lmbda, interval } = await stats.boxcox([1, 2, 7], { alpha: 0.05 });
 * lmbda; // -0.35867
 * interval.high; // 1.60987
 * ```
 */
export async function boxcox<A extends Data, const O extends BoxcoxOptions = None>(
  x: A,
  options?: Exactly<O, BoxcoxOptions>,
): Promise<ResultFor<A, O>> {
  const call = new Call('boxcox');
  const settings = readOptions(call, options, {
    ...reductionSchema(),
    lmbda: optionalArray(),
    alpha: nullable(number(0, 1)).or(null),
    optimizer: nullable(callback<LambdaOptimizer>()).or(null),
    ...progressSchema(),
  });
  return transform(call, 'box-cox', x, settings);
}

/**
 * Makes data of any sign more nearly normal: the Box-Cox transform of `1 + x` for `x ≥ 0`, and its
 * mirror image with `2 - λ` for `x < 0`. Yeo and Johnson, "A New Family of Power Transformations to
 * Improve Normality or Symmetry" (2000). Results are float64 on the host, as for `boxcox`.
 *
 * @example
 * ```ts
 * (await stats.yeojohnson([-3, 0, 3], { lmbda: 0.5 })).transformed; // [-4.66667, 0, 2]
 * (await stats.yeojohnson([0, 1, 2])).lmbda; // 0.5774
 * ```
 */
export async function yeojohnson<A extends Data, const O extends PowerOptions = None>(
  x: A,
  options?: Exactly<O, PowerOptions>,
): Promise<ResultFor<A, O>> {
  const call = new Call('yeojohnson');
  const schema = { ...reductionSchema(), lmbda: optionalArray(), ...progressSchema() };
  const settings = readOptions(call, options, schema);
  return transform(call, 'yeo-johnson', x, { ...settings, alpha: null, optimizer: null });
}
