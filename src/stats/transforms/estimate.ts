import { Batch } from '#core/batch.js';
import { show, type Call } from '#core/call.js';
import type { Input } from '#core/input.js';
import type { Progress } from '#core/progress.js';
import { ndtri } from '../../special/scalar/index.js';
import type { PowerMethod } from './curve.js';
import { PowerLikelihood } from './likelihood.js';

/** Minimises a function of λ, and returns the place of the minimum as `x`. */
export type LambdaOptimizer = (
  objective: (lambda: number) => number,
) => { readonly x: number } | PromiseLike<{ readonly x: number }>;

export interface Estimate {
  readonly lambdas: Float64Array;
  readonly limits?: readonly [low: Float64Array, high: Float64Array];
}

async function optimizeEach(
  call: Call,
  likelihood: PowerLikelihood,
  optimizer: LambdaOptimizer,
  progress: Progress,
): Promise<Float64Array> {
  const { span } = likelihood.outline;
  const lambdas = new Float64Array(span.length).fill(NaN);
  for (const slice of span.keys()) {
    await progress.report(slice / span.length);
    if (span[slice] > 0) {
      const result = await optimizer(likelihood.objective(slice));
      if (!Number.isFinite(result?.x)) {
        throw call.error(
          `optimizer must return an object whose x is a finite number, but returned ${show(result)}`,
        );
      }
      lambdas[slice] = result.x;
    }
  }
  return lambdas;
}

/** Estimates λ for each row of a matrix, in which NaN marks the entries that do not count. */
export function estimateLambdas(
  call: Call,
  method: PowerMethod,
  x: Input,
  { alpha, optimizer }: { alpha: number | null; optimizer: LambdaOptimizer | null },
  progress: Progress,
): Promise<Estimate> {
  const batch = new Batch(call, [{ arrays: { x } }], { axis: 1, nanPolicy: 'omit' });
  return PowerLikelihood.with(batch, method, async (likelihood) => {
    const first = progress.part(0, alpha === null ? 1 : 1 / 3);
    const found = await (optimizer
      ? optimizeEach(call, likelihood, optimizer, first)
      : likelihood.maximize(first));
    const { span } = likelihood.outline;
    const ofConstant = method === 'box-cox' ? NaN : 1;
    if (span.includes(0)) {
      call.warn(`a slice is constant, so its lambda is ${ofConstant}`);
    }
    const lambdas = found.map((lambda, i) => (span[i] === 0 ? ofConstant : lambda));
    if (alpha === null) {
      return { lambdas };
    }
    // Half the chi-squared quantile with one degree of freedom.
    const drop = ndtri(alpha / 2) ** 2 / 2;
    const low = await likelihood.limit(lambdas, drop, -1, progress.part(1 / 3, 2 / 3));
    const high = await likelihood.limit(lambdas, drop, 1, progress.part(2 / 3, 1));
    return { lambdas, limits: [low, high] };
  });
}
