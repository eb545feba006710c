// The families that the Anderson-Darling test has tables for, and how each is fitted.
import type { Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { perRow } from '#core/per-row.js';
import type { Progress } from '#core/progress.js';
import { expit } from '../../../../special/formulas.js';
import { EULER_GAMMA } from '../../../../special/scalar/index.js';
import { expon, logistic } from '../../../distributions/continuous/exponential.js';
import { gumbelR } from '../../../distributions/continuous/extreme.js';
import { norm } from '../../../distributions/continuous/normal.js';
import type { Distribution } from '../../../distributions/types.js';
import { sliceBySlice } from '../../common/steps.js';
import { maximiseLikelihood, placed, type LogConcave } from './likelihood.js';
import { EXPONENTIAL, GUMBEL, LOGISTIC, NORMAL, WEIBULL, type CriticalTable } from './tables.js';
import { fitWeibull } from './weibull.js';

/** Each slice's parameters in the units of the stage, and its values in the family's standard form. */
export interface Fitted {
  readonly standard: Expr;
  readonly loc: Float64Array;
  readonly scale: Float64Array;
  readonly c?: Float64Array;
}

export interface Family {
  readonly standard: Distribution;
  readonly table: CriticalTable;
  /** Whether the family starts at zero, so that slices are divided by their mean and not standardised. */
  readonly fromZero?: boolean;
  /** Whether it is the mirror image of `standard`. */
  readonly mirrored?: boolean;
  fit(stage: Batch, progress: Progress): Fitted | Promise<Fitted>;
}

function asStaged({ samples, rows }: Batch): Fitted {
  return {
    standard: samples[0].values,
    loc: new Float64Array(rows),
    scale: new Float64Array(rows).fill(1),
  };
}

function byLikelihood(density: LogConcave): Family['fit'] {
  return async (stage, progress) => {
    const { rate, shift } = await maximiseLikelihood(stage, density, progress);
    return {
      standard: placed(stage, { rate, shift }),
      loc: shift.map((value, row) => value / rate[row]),
      scale: rate.map((value) => 1 / value),
    };
  };
}

async function asWeibull(stage: Batch, progress: Progress): Promise<Fitted> {
  const [{ values, count, length }] = stage.samples;
  const read = await stage.read({ values, count });
  const [c, loc, scale] = [0, 1, 2].map(() => new Float64Array(stage.rows).fill(NaN));
  function fitSlice(row: number): void {
    const fit = fitWeibull(read.values.subarray(row * length, row * length + read.count[row]));
    if (fit) {
      [c[row], loc[row], scale[row]] = [fit.c, fit.loc, fit.scale];
    }
  }
  await progress.run(sliceBySlice(stage.rows, fitSlice, 1));
  // Measured from loc + scale, which stays among the data however large the shape.
  const excess = values.sub(perRow(loc.map((value, row) => value + scale[row]))).div(perRow(scale));
  return { standard: excess.log1p().mul(perRow(c)).exp(), c, loc, scale };
}

function logisticFamily(): Family {
  function derivatives(y: Expr): { slope: Expr; curvature: Expr } {
    const [lower, upper] = [expit(y), expit(y.neg())];
    return { slope: upper.sub(lower), curvature: lower.mul(upper).mul(2) };
  }
  const fit = byLikelihood({ derivatives, std: Math.PI / Math.sqrt(3), mean: 0, steep: false });
  return { standard: logistic(), table: LOGISTIC, fit };
}

function gumbelFamily(mirrored: boolean): Family {
  const fit = byLikelihood({
    derivatives: (y) => ({ slope: y.neg().exp().sub(1), curvature: y.neg().exp() }),
    std: Math.PI / Math.sqrt(6),
    mean: EULER_GAMMA,
    steep: true,
  });
  return { standard: gumbelR(), table: GUMBEL, mirrored, fit };
}

export const FAMILIES = {
  norm: (): Family => ({ standard: norm(), table: NORMAL, fit: asStaged }),
  expon: (): Family => ({ standard: expon(), table: EXPONENTIAL, fromZero: true, fit: asStaged }),
  logistic: logisticFamily,
  gumbel_r: (): Family => gumbelFamily(false),
  gumbel_l: (): Family => gumbelFamily(true),
  gumbel: (): Family => gumbelFamily(true),
  extreme1: (): Family => gumbelFamily(true),
  weibull_min: (): Family => ({ standard: expon(), table: WEIBULL, fit: asWeibull }),
};
