// The upper tail of the Cramér-von Mises statistic to order 1 / n (Csörgő and Faraway, 1996).
//
// With u = √(2s) and r = u / sinh u, the statistic has the Laplace transform
//   √r (1 + (1/12 - u²/144 - r/36 - r²/32 - 7 u coth(u) / 288) / n).
// It is inverted along a parabola (Weideman and Trefethen, 2007) around its first singularity, which
// factors out the tail's exponential decay, so small tails keep their digits.

type Complex = readonly [real: number, imaginary: number];

const NODES = 18;
const FIRST_SINGULARITY = -4.934802200544679; // -π² / 2

const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
const scaled = ([a, b]: Complex, factor: number, shift = 0): Complex => [
  a * factor + shift,
  b * factor,
];
const over = (z: Complex, [c, d]: Complex): Complex =>
  scaled(times(z, [c, -d]), 1 / (c * c + d * d));
const exp = ([a, b]: Complex): Complex => scaled([Math.cos(b), Math.sin(b)], Math.exp(a));

function sqrt([a, b]: Complex): Complex {
  const larger = Math.sqrt((Math.sqrt(a * a + b * b) + Math.abs(a)) / 2);
  const smaller = Math.abs(b) / (2 * larger);
  const sign = b < 0 ? -1 : 1;
  return a >= 0 ? [larger, sign * smaller] : [smaller, sign * larger];
}

function transform(s: Complex, n: number): Complex {
  const u = sqrt(scaled(s, 2));
  const half = exp(scaled(u, -0.5));
  const decay = times(half, half);
  // 2u / (1 - exp(-2u)) stays off the negative axis, so its principal root is the continuous one.
  const quotient = over(scaled(u, 2), scaled(times(decay, decay), -1, 1));
  const r = times(quotient, decay);
  const square = times(r, r);
  const correction = (part: 0 | 1): number =>
    -s[part] / 72 - r[part] / 36 - square[part] / 32 - (7 * (quotient[part] - u[part])) / 288;
  return times(times(sqrt(quotient), half), [1 + (1 / 12 + correction(0)) / n, correction(1) / n]);
}

export function cramerVonMisesSf(x: number, n: number): number {
  if (x <= 1 / (12 * n) || x >= n / 3) {
    return x < n / 3 ? 1 : 0;
  }
  const step = 3 / NODES;
  const reach = (Math.PI * NODES) / (12 * x);
  let sum = 0;
  for (let k = 0; k < NODES; k++) {
    const root: Complex = [1, (k + 0.5) * step];
    const s = scaled(times(root, root), reach, FIRST_SINGULARITY);
    const tail = over(scaled(transform(s, n), -1, 1), s);
    sum += times(times(exp(scaled(s, x)), tail), root)[0];
  }
  return Math.min(Math.max((2 * reach * step * sum) / Math.PI, 0), 1);
}
