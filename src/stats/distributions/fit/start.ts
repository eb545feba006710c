import { chartOf } from '../generic/search.js';
import type { Known, Likelihood } from './likelihood.js';

/** Where each free shape is tried, on the chart of its range. */
const TRIALS = [-1.5, -0.2, 0.7, 1.7, 3.5];
const MOST_CANDIDATES = 125;

function candidateShapes({ model }: Likelihood, known: Known): number[][] {
  let candidates: number[][] = [[]];
  for (let i = 0; i < model.shapeCount; i++) {
    const given = known[i];
    const trials = candidates.length < MOST_CANDIDATES ? TRIALS : [TRIALS[2]];
    candidates = candidates.flatMap((earlier) => {
      const { toPoint } = chartOf(...model.parameters.bounds(i, earlier));
      return (given === undefined ? trials.map(toPoint) : [given]).map((x) => [...earlier, x]);
    });
  }
  return candidates.filter((shapes) => model.parameters.firstInvalid(shapes) < 0);
}

/** `loc` and `scale` that match the data's quartiles, then widened until they cover all of it. */
function place(likelihood: Likelihood, shapes: number[], known: Known): number[] {
  const { model, data } = likelihood;
  const [floc, fscale] = known.slice(model.shapeCount);
  if (floc !== undefined && (model.discrete || fscale !== undefined)) {
    return [...shapes, ...(known.slice(model.shapeCount) as number[])];
  }
  const law = model.law(shapes);
  const [lower, median, upper] = [0.25, 0.5, 0.75].map((q) => law.at('ppf', q));
  const spread = data.spread();
  const byDistance = floc === undefined ? NaN : (data.quantile(0.5) - floc) / median;
  const isOneSided = law.low >= 0 || law.high <= 0;
  let scale = fscale ?? (isOneSided && byDistance > 0 ? byDistance : spread / (upper - lower));
  for (let widenings = 0; ; widenings++) {
    // These are the values of `loc` at which the support just reaches an end of the data.
    const [least, most] = [data.max - scale * law.high, data.min - scale * law.low];
    const margin = Math.min(scale * (upper - lower), most - least) / 100;
    const matched = data.quantile(0.5) - scale * median;
    const loc = floc ?? Math.min(Math.max(matched, least + margin), most - margin);
    const parameters = [...shapes, loc, scale];
    if (fscale !== undefined || widenings === 40 || likelihood.cost(parameters) < Infinity) {
      return parameters;
    }
    scale *= law.low > 0 && loc > most ? 0.5 : 2;
  }
}

/** Rough guesses that agree with `known` and are possible, the most likely first. */
export function startingPoints(likelihood: Likelihood, known: Known): number[][] {
  return candidateShapes(likelihood, known)
    .map((shapes) => place(likelihood, shapes, known))
    .map((parameters) => ({ parameters, cost: likelihood.cost(parameters) }))
    .filter(({ cost }) => cost < Infinity)
    .sort((a, b) => a.cost - b.cost)
    .map(({ parameters }) => parameters);
}
