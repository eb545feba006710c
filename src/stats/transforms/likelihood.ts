import { lift, sharedRow, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Centred } from '#core/centred.js';
import { evaluate, evaluateNow } from '#core/evaluate.js';
import { isTensor, type HostArray, type Input } from '#core/input.js';
import { perRow } from '#core/per-row.js';
import type { Progress } from '#core/progress.js';
import { Sample } from '#core/sample.js';
import { lambdaBounds } from './bounds.js';
import { neutralPivot, PowerCurve, type PowerMethod } from './curve.js';
import { findZeros, type Search } from './search.js';

const TOLERANCE = { host: 1e-14, tensor: 2e-7 };
/** A search takes about this many rounds, which is all that its progress can go by. */
const USUAL_ROUNDS = 10;

type Outline = Record<'pivot' | 'count' | 'min' | 'max' | 'span', Float64Array>;

/** A formula of a few numbers for each slice, which is not worth a shader. */
function onHost({ call, rows }: Batch, expr: Expr): Float64Array {
  return evaluateNow(call, 'host', rows, [expr])[0];
}

async function outlineOf(batch: Batch, method: PowerMethod): Promise<Outline> {
  const [sample] = batch.samples;
  const { count, min, max } = await batch.read({
    count: sample.count,
    min: sample.min(),
    max: sample.max(),
  });
  // The pivot is the mean on the logarithmic scale. A second round undoes a large offset's rounding.
  let pivot: Float64Array = count.map(() => neutralPivot(method));
  for (let round = 0; round < 2; round++) {
    const curve = new PowerCurve(method, perRow(pivot));
    const { mean } = await batch.read({ mean: sample.mean(curve.distance(sample.values)) });
    pivot = onHost(batch, curve.valueAt(perRow(mean)).atLeast(perRow(min)).atMost(perRow(max)));
    pivot = batch.path === 'tensor' ? pivot.map(Math.fround) : pivot;
  }
  const curve = new PowerCurve(method, perRow(pivot));
  const span = onHost(batch, curve.distance(perRow(max)).sub(curve.distance(perRow(min))));
  return { pivot, count, min, max, span };
}

/**
 * The profile log-likelihood of λ for each slice, under the model that the transformed values are
 * normal. For one observation, and up to a constant, it is `λ mean(distance) - log std(curve)`.
 */
export class PowerLikelihood {
  private readonly batch: Batch;
  private readonly curve: PowerCurve;

  private constructor(
    source: Batch,
    private readonly method: PowerMethod,
    private readonly distances: Input,
    readonly outline: Outline,
  ) {
    this.batch = new Batch(source.call, [{ arrays: { distances } }], {
      axis: 1,
      nanPolicy: 'omit',
    });
    this.curve = new PowerCurve(method, perRow(outline.pivot));
  }

  /** Runs `work` on the likelihood of a batch's slices, whose arrays have to stay until it starts. */
  static async with<Result>(
    batch: Batch,
    method: PowerMethod,
    work: (likelihood: PowerLikelihood) => Promise<Result>,
  ): Promise<Result> {
    const { call, path, rows, samples } = batch;
    const [sample] = samples;
    batch.failIf(sample.any(sample.values.abs().eq(Infinity)), 'x must be finite');
    if (method === 'box-cox') {
      batch.failIf(
        sample.min().le(0),
        'x must be positive for Box-Cox; Yeo-Johnson takes any sign',
      );
    }
    const outline = await outlineOf(batch, method);

    const distance = new PowerCurve(method, perRow(outline.pivot)).distance(sample.values);
    const target = { expr: sample.fill(NaN, distance), shape: [rows, sample.length] };
    const [distances] = evaluate(call, path, rows, [target]);
    try {
      return await work(new PowerLikelihood(batch, method, distances, outline));
    } finally {
      if (isTensor(distances)) {
        distances.dispose();
      }
    }
  }

  /**
   * The likeliest λ within the bounds; NaN for a slice that does not vary. The likelihood is
   * concave, and the zero of its derivative is found to full precision, where comparing values of
   * the likelihood would give half the digits.
   */
  async maximize(progress: Progress): Promise<Float64Array> {
    const searches = Array.from(this.outline.span, (span, i): Search | undefined => {
      const [min, max] = [this.outline.min[i], this.outline.max[i]];
      const [low, high] = lambdaBounds(this.method, min, max);
      // The logarithm for data of one sign, and otherwise the identity: neither can overflow.
      const safe = min >= 0 ? 0 : max <= 0 ? 2 : 1;
      const start = Math.min(Math.max(safe, low), high);
      return span > 0 ? { start, step: 1 / span, low, high } : undefined;
    });
    const lambdas = await this.solve(searches, progress, (points) => this.score(points));
    if (searches.some((search, i) => [search?.low, search?.high].includes(lambdas[i]))) {
      this.batch.call.warn('the likeliest lambda of a slice risks overflow, so it was bounded');
    }
    return lambdas;
  }

  /** The λ on one side of each of `lambdas` at which the log-likelihood is less by `drop`. */
  async limit(
    lambdas: Float64Array,
    drop: number,
    side: -1 | 1,
    progress: Progress,
  ): Promise<Float64Array> {
    if (drop === 0 || drop === Infinity) {
      return lambdas.map((lambda) => lambda + side * drop);
    }
    const { count, span } = this.outline;
    const peak = await this.meanLogLikelihood(lambdas);
    const searches = Array.from(lambdas, (start, i) =>
      span[i] > 0 ? { start, step: 1 / span[i], low: -Infinity, high: Infinity } : undefined,
    );
    return this.solve(searches, progress, async (points) => {
      const values = await this.meanLogLikelihood(points);
      return values.map((value, i) => side * (value - peak[i] + drop / count[i]));
    });
  }

  /** The negated Box-Cox log-likelihood of one slice, as a synchronous function. Host path only. */
  objective(slice: number): (lambda: number) => number {
    const { data, shape } = this.distances as HostArray;
    const row = data.subarray(slice * shape[1], (slice + 1) * shape[1]);
    const sample = new Sample(sharedRow(row.filter((value) => !Number.isNaN(value))));
    const logPivot = Math.log(this.outline.pivot[slice]);
    return (lambda) => {
      const curve = sample.with(this.curve.apply(sample.values, lift(lambda)));
      const exprs = [new Centred(curve).std(0), sample.mean()];
      const [[std], [distance]] = evaluateNow(this.batch.call, 'host', 1, exprs);
      return sample.length * (Math.log(std) + logPivot - (lambda - 1) * distance);
    };
  }

  /** The mean and standard deviation of each slice's curve, and its mean distance. */
  moments(lambdas: Float64Array): Promise<Record<'mean' | 'std' | 'distance', Float64Array>> {
    const centred = this.centredCurve(perRow(lambdas));
    return this.batch.read({
      mean: centred.mean(),
      std: centred.std(0),
      distance: this.batch.samples[0].mean(),
    });
  }

  private async meanLogLikelihood(lambdas: Float64Array): Promise<Float64Array> {
    const { std, distance } = await this.moments(lambdas);
    return lambdas.map((lambda, i) => lambda * distance[i] - Math.log(std[i]));
  }

  /** The derivative of the mean log-likelihood: `mean(distance) - cov(curve, slope) / var(curve)`. */
  private async score(lambdas: Float64Array): Promise<Float64Array> {
    const [sample] = this.batch.samples;
    const lambda = perRow(lambdas);
    const { deviations, scale } = this.centredCurve(lambda);
    const slope = this.curve.slope(sample.values, lambda, scale);
    const growth = sample.sum(deviations.mul(slope)).div(sample.sum(deviations.square()));
    return (await this.batch.read({ score: sample.mean().sub(growth) })).score;
  }

  private centredCurve(lambda: Expr): Centred {
    const [sample] = this.batch.samples;
    return new Centred(sample.with(this.curve.apply(sample.values, lambda)));
  }

  private solve(
    searches: readonly (Search | undefined)[],
    progress: Progress,
    decreasing: (points: Float64Array) => Promise<Float64Array>,
  ): Promise<Float64Array> {
    return findZeros(searches, TOLERANCE[this.batch.path], async (points, round) => {
      await progress.report(1 - Math.exp((-2 * round) / USUAL_ROUNDS));
      return decreasing(points);
    });
  }
}
