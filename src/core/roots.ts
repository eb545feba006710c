export type RealFunction = (x: number) => number;

export interface RootSettings {
  readonly xtol?: number;
  readonly rtol?: number;
  readonly maxiter?: number;
}

/** The best estimate of a root, which is NaN if the ends had the same sign or the function gave NaN. */
export interface RootSearch {
  readonly root: number;
  readonly iterations: number;
  readonly converged: boolean;
}

export const ROOT_DEFAULTS = { xtol: 2e-12, rtol: 8.881784197001252e-16, maxiter: 100 };

/** The outcome, if the values at the ends already settle it. */
function settledAtEnds(a: number, fa: number, b: number, fb: number): RootSearch | undefined {
  if (fa === 0 || fb === 0) {
    return { root: fa === 0 ? a : b, iterations: 0, converged: true };
  }
  const brackets = Math.sign(fa) * Math.sign(fb) < 0;
  return brackets ? undefined : { root: NaN, iterations: 0, converged: false };
}

/** A root between `a` and `b`, by the interpolation and bisection of Brent (1973, chapter 4). */
export function brentRoot(
  f: (x: number) => number,
  a: number,
  b: number,
  settings: RootSettings = {},
): RootSearch {
  const { xtol, rtol, maxiter } = { ...ROOT_DEFAULTS, ...settings };
  let [previous, fPrevious] = [a, f(a)];
  let [best, fBest] = [b, f(b)];
  const settled = settledAtEnds(a, fPrevious, b, fBest);
  if (settled) {
    return settled;
  }
  // The root always lies between `best` and `opposite`.
  let [opposite, fOpposite] = [previous, fPrevious];
  let step = b - a;
  let stepBefore = step;

  for (let iterations = 1; iterations <= maxiter; iterations++) {
    if (Math.abs(fOpposite) < Math.abs(fBest)) {
      [previous, best, opposite] = [best, opposite, best];
      [fPrevious, fBest, fOpposite] = [fBest, fOpposite, fBest];
    }
    const tolerance = Math.max((xtol + rtol * Math.abs(best)) / 2, Number.MIN_VALUE);
    const half = opposite / 2 - best / 2;
    if (fBest === 0 || Math.abs(half) <= tolerance) {
      return { root: best, iterations, converged: true };
    }

    // Newton's form of x as a polynomial in f, through two points or three.
    const slope = (previous - best) / (fPrevious - fBest);
    let trial = -fBest * slope;
    if (previous !== opposite) {
      const nextSlope = (opposite - previous) / (fOpposite - fPrevious);
      trial += (fBest / (fOpposite - fBest)) * fPrevious * (nextSlope - slope);
    }
    const improving = Math.abs(stepBefore) > tolerance && Math.abs(fBest) < Math.abs(fPrevious);
    const longest = Math.min(Math.abs(stepBefore), 3 * Math.abs(half) - tolerance) / 2;
    const trusted = improving && trial / half >= 0 && Math.abs(trial) < longest;
    stepBefore = trusted ? step : half;
    step = trusted ? trial : half;

    previous = best;
    fPrevious = fBest;
    best += Math.abs(step) > tolerance ? step : Math.sign(half) * tolerance;
    fBest = f(best);
    if (Number.isNaN(fBest)) {
      return { root: NaN, iterations, converged: false };
    }
    if (fBest > 0 === fOpposite > 0) {
      opposite = previous;
      fOpposite = fPrevious;
      step = stepBefore = best - previous;
    }
  }
  return { root: best, iterations: maxiter, converged: fBest === 0 };
}

/** A root between `a` and `b`, by halving. */
export function bisectRoot(
  f: (x: number) => number,
  a: number,
  b: number,
  settings: RootSettings = {},
): RootSearch {
  const { xtol, rtol, maxiter } = { ...ROOT_DEFAULTS, ...settings };
  const fa = f(a);
  const settled = settledAtEnds(a, fa, b, f(b));
  if (settled) {
    return settled;
  }
  let root = a;
  for (let iterations = 1, half = b / 2 - a / 2; iterations <= maxiter; iterations++, half /= 2) {
    root = a + half;
    const value = f(root);
    if (Number.isNaN(value)) {
      return { root: NaN, iterations, converged: false };
    }
    if (value === 0 || Math.abs(half) < xtol + rtol * Math.abs(root)) {
      return { root, iterations, converged: true };
    }
    if (value > 0 === fa > 0) {
      a = root;
    }
  }
  return { root, iterations: maxiter, converged: false };
}
