// The range of k standard normal variates. With D(z) = Φ(z + w/2) - Φ(z - w/2), its density is
// k (k - 1) / 2π · exp(-w²/4) ∫ exp(-z²) D(z)^(k-2) dz. The integral is a smooth function of w, which is
// tabulated as it is needed, so that the studentized range costs one quadrature instead of two.
import { cached } from '#kernels/cached.js';
import { Call } from '#core/call.js';
import { LimitError } from '#core/errors.js';
import type { RealFunction } from '#core/roots.js';
import { LOG_SQRT_2PI, ndtr } from '../../../special/scalar/index.js';
import type { Numerator } from './chi-ratio.js';

const NODES = 16;
const MOST_TABLES = 32;
/** From this range on, `D` is 1 wherever `exp(-z²)` counts. */
const WIDE = 40;
/** The power `k - 2` magnifies the rounding of `D`, until the trapezoid rule finds no bell. */
const MOST_VARIATES = 1e12;

function logCover(z: number, w: number): number {
  const outside = ndtr(z - w / 2) + ndtr(-z - w / 2);
  return outside < 0.5 ? Math.log1p(-outside) : Math.log(ndtr(w / 2 - z) - ndtr(-w / 2 - z));
}

/** The log of the integral, by the trapezoid rule, which converges geometrically on a smooth bell. */
function logIntegral(w: number, k: number): number {
  const centre = logCover(0, w);
  const curvature = 2 + Math.max(k - 2, 0) * w * Math.exp(-(w * w) / 8 - LOG_SQRT_2PI - centre);
  const step = Math.min(0.4 / Math.sqrt(curvature), 0.25 / Math.sqrt(1 + Math.log(k)));
  let sum = 1;
  for (let z = step, term = 1; term > 1e-17; z += step) {
    term = Math.exp((k - 2) * (logCover(z, w) - centre) - z * z);
    sum += 2 * term;
  }
  return (k - 2) * centre + Math.log(step * sum);
}

/** The polynomial through `f` at the Chebyshev points of `[start, start + width]`, in barycentric form. */
function interpolant(f: RealFunction, start: number, width: number): RealFunction {
  const angles = Array.from({ length: NODES }, (_, i) => (Math.PI * (i + 0.5)) / NODES);
  const nodes = angles.map((angle) => start + (width * (1 - Math.cos(angle))) / 2);
  const weights = angles.map((angle, i) => (-1) ** i * Math.sin(angle));
  const values = nodes.map((node) => f(node));
  return (x) => {
    let above = 0;
    let below = 0;
    for (let i = 0; i < NODES; i++) {
      if (x === nodes[i]) {
        return values[i];
      }
      const weight = weights[i] / (x - nodes[i]);
      above += weight * values[i];
      below += weight;
    }
    return above / below;
  };
}

function tabulate(k: number): Numerator {
  const panels: RealFunction[] = [];
  const width = k < 100 ? 1 : 0.5;
  const logScale = Math.log((k * (k - 1)) / (2 * Math.PI));
  // Without this power the integral has no singularity at zero.
  const logPower = (w: number): number => (w < 1 ? (k - 2) * Math.log(w) : 0);
  function logIntegralAt(w: number): number {
    const index = Math.floor(w / width);
    panels[index] ??= interpolant((at) => logIntegral(at, k) - logPower(at), index * width, width);
    return panels[index](w) + logPower(w);
  }
  return {
    logDensity: (w) =>
      logScale - (w * w) / 4 + (w < WIDE ? logIntegralAt(w) : Math.log(Math.PI) / 2),
    peak: (power, decay) => Math.sqrt((power + Math.min(k - 1, 4 * Math.log(k))) / (0.5 + decay)),
  };
}

const tables = /* @__PURE__ */ new Map<number, Numerator>();

export function normalRange(k: number): Numerator {
  if (k > MOST_VARIATES) {
    throw new Call('studentizedRange').error(`k must be at most 1e12, but is ${k}`, LimitError);
  }
  if (tables.size > MOST_TABLES) {
    tables.clear();
  }
  return cached(tables, k, () => tabulate(k));
}
