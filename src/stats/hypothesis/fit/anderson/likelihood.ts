// Maximum likelihood for all slices at once. A slice z is fitted so that y = rate z - shift has the
// standard form; for a log-concave density, the log-likelihood is concave in those two.
import type { Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { perRow } from '#core/per-row.js';
import type { Progress } from '#core/progress.js';

export interface LogConcave {
  /** The first derivative of the log-density, and the second with its sign changed. */
  derivatives(y: Expr): { slope: Expr; curvature: Expr };
  /** The standard deviation and the mean of the standard form. */
  readonly std: number;
  readonly mean: number;
  /** Whether the log-density falls exponentially to the left, so that steps there must be short. */
  readonly steep: boolean;
}

export interface Placement {
  readonly rate: Float64Array;
  readonly shift: Float64Array;
}

/** Newton's method squares the error, so after a step this small only rounding is left. */
const LAST_STEP = { host: 1e-8, tensor: 3e-4 };
const MOST_STEPS = 200;

export function placed(stage: Batch, { rate, shift }: Placement): Expr {
  return stage.samples[0].values.mul(perRow(rate)).sub(perRow(shift));
}

/** Fits standardised slices by damped Newton steps. A slice that does not converge gets NaN. */
export async function maximiseLikelihood(
  stage: Batch,
  density: LogConcave,
  progress: Progress,
): Promise<Placement> {
  const [sample] = stage.samples;
  const z = sample.values;
  const { least, count } = await stage.read({ least: sample.min(), count: sample.count });
  // Where the density is steep, a far outlier must not start out with an overflowing term.
  const rate = least.map((low, row) =>
    Math.min(density.std, density.steep ? (1 + Math.log(count[row])) / -low : Infinity),
  );
  const shift = rate.map(() => -density.mean);
  let open = [...rate.keys()];
  for (let step = 0; step < MOST_STEPS && open.length > 0; step++) {
    const { slope, curvature } = density.derivatives(placed(stage, { rate, shift }));
    const { g0, g1, h0, h1, h2 } = await stage.read({
      g0: sample.mean(slope),
      g1: sample.mean(slope.mul(z)),
      h0: sample.mean(curvature),
      h1: sample.mean(curvature.mul(z)),
      h2: sample.mean(curvature.mul(z.square())),
    });
    open = open.filter((row) => {
      const centre = h1[row] / h0[row];
      const byRate =
        (1 / rate[row] + g1[row] - centre * g0[row]) /
        (1 / rate[row] ** 2 + h2[row] - centre * h1[row]);
      const byShift = centre * byRate - g0[row] / h0[row];
      const intoTail = density.steep ? byShift - byRate * least[row] : 0;
      const size = Math.max(
        Math.abs((2 * byRate) / rate[row]),
        Math.abs(byShift) / (1 + Math.abs(shift[row])),
        intoTail,
      );
      rate[row] += byRate / Math.max(1, size);
      shift[row] += byShift / Math.max(1, size);
      return size > LAST_STEP[stage.path];
    });
    await progress.report(1 - open.length / stage.rows);
  }
  open.forEach((row) => (rate[row] = NaN));
  return { rate, shift };
}
