import type { Batch } from '#core/batch.js';
import { Centred } from '#core/centred.js';
import { readSettled } from '#core/settle.js';
import { warnIfDegenerate } from './moments.js';

/** The least-squares line of each slice. */
export type Lines = {
  readonly count: Float64Array;
  readonly slope: Float64Array;
  readonly intercept: Float64Array;
  readonly r: Float64Array;
  /** `1 - r²`, from the residuals, so that it keeps its digits where `r` is near ±1. */
  readonly unexplained: Float64Array;
  readonly meanX: Float64Array;
  /** Standard deviations, with `ddof` 0. */
  readonly spreadX: Float64Array;
  readonly spreadY: Float64Array;
};

/** Residuals below this share of the spread of `y` are rounding, and the fit is perfect. */
const ROUNDING = { host: 2 ** -51, tensor: 2 ** -22 };

/** Fits the companion of the batch's sample to it. The input is used before this returns. */
export async function fitLines(batch: Batch): Promise<Lines> {
  const [sample] = batch.samples;
  const x = new Centred(sample);
  const y = new Centred(sample.with(batch.companions[0][0]));
  const squaresX = sample.sum(x.deviations.square());
  const roughSlope = sample.sum(x.deviations.mul(y.deviations)).div(squaresX);
  const residuals = y.deviations.sub(x.deviations.mul(roughSlope));
  // Sums are in the units of `Centred`. What the residuals still hold of x corrects the slope.
  const sums = await batch.read({
    count: sample.count,
    originX: x.origin,
    originY: y.origin,
    offsetX: x.offset,
    offsetY: y.offset,
    perUnitX: x.scale.reciprocal(),
    perUnitY: y.scale.reciprocal(),
    squaresX,
    roughSlope,
    correction: sample.sum(x.deviations.mul(residuals)).div(squaresX),
    squaredResiduals: sample.sum(residuals.square()),
  });

  const { count, perUnitX, perUnitY } = sums;
  const column = (): Float64Array => new Float64Array(batch.rows);
  const lines = {
    count,
    slope: column(),
    intercept: column(),
    r: column(),
    unexplained: column(),
    meanX: column(),
    spreadX: column(),
    spreadY: column(),
  };
  for (let row = 0; row < batch.rows; row++) {
    const unitSlope = sums.roughSlope[row] + sums.correction[row];
    const left = sums.squaredResiduals[row] - sums.correction[row] ** 2 * sums.squaresX[row];
    const explained = unitSlope ** 2 * sums.squaresX[row];
    const isPerfect = count[row] === 2 || left < explained * ROUNDING[batch.path] ** 2;
    const squaresY = explained + (isPerfect ? 0 : left);
    lines.r[row] = Math.sign(unitSlope) * Math.sqrt(explained / squaresY);
    lines.unexplained[row] = (isPerfect ? 0 : left) / squaresY;
    lines.slope[row] = unitSlope * (perUnitX[row] / perUnitY[row]);
    lines.meanX[row] = sums.originX[row] + sums.offsetX[row] / perUnitX[row];
    const meanY = sums.originY[row] + sums.offsetY[row] / perUnitY[row];
    lines.intercept[row] = meanY - lines.slope[row] * lines.meanX[row];
    lines.spreadX[row] = Math.sqrt(sums.squaresX[row] / count[row]) / perUnitX[row];
    lines.spreadY[row] = Math.sqrt(squaresY / count[row]) / perUnitY[row];
  }
  warnIfDegenerate(batch.call, lines.r, count);
  return lines;
}

/** As `fitLines`, and in float64 for a line whose intercept lies too far from the data for float32. */
export function fitLinesWithIntercepts(batch: Batch): Promise<Lines> {
  return readSettled(batch, async (slices) => {
    const lines = await fitLines(slices);
    const { meanX, spreadX, spreadY } = lines;
    const doubtful = lines.intercept.map((intercept, row) => {
      const error = ROUNDING.tensor * spreadY[row] * (1 + Math.abs(meanX[row]) / spreadX[row]);
      return Number(error > 2e-5 * Math.max(1, Math.abs(intercept)));
    });
    return { ...lines, doubtful };
  });
}
