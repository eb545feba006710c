import type { RandomSource } from './generic/definition.js';

/** A gamma variate of shape `a`, by the method of Marsaglia and Tsang (2000). */
export function drawGamma(random: RandomSource, a: number): number {
  if (a < 1) {
    return drawGamma(random, a + 1) * random.uniform() ** (1 / a);
  }
  const d = a - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);
  for (;;) {
    const z = random.normal();
    const root = 1 + c * z;
    const cube = root * root * root;
    const u = random.uniform();
    const isSqueezed = u < 1 - 0.0331 * z * z * z * z;
    if (root > 0 && (isSqueezed || Math.log(u) < (z * z) / 2 + d * (1 - cube + Math.log(cube)))) {
      return d * cube;
    }
  }
}

/** The logarithm of a gamma variate, which for a small shape would itself underflow. */
export function drawLogGamma(random: RandomSource, a: number): number {
  return a < 1
    ? Math.log(drawGamma(random, a + 1)) + Math.log(random.uniform()) / a
    : Math.log(drawGamma(random, a));
}

/** A chi-squared variate divided by its degrees of freedom. */
export function drawMeanSquare(random: RandomSource, df: number): number {
  return df === Infinity ? 1 : drawGamma(random, df / 2) / (df / 2);
}
