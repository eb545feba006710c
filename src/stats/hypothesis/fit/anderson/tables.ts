// Percentage points of the Anderson-Darling statistic with fitted parameters, as SciPy 1.17 has them.
import { roundHalfToEven } from '#core/rounding.js';

export interface CriticalTable {
  /** In percent. */
  readonly levels: readonly number[];
  /** For a sample of `n`, and a fitted shape where the family has one. */
  values(n: number, shape: number): number[];
}

const toThousandths = (value: number): number => roundHalfToEven(value * 1000) / 1000;

/** Limiting points, and the factor by which the statistic of a finite sample falls short of them. */
function adjusted(
  levels: number[],
  limits: number[],
  factor: (n: number) => number,
): CriticalTable {
  return { levels, values: (n) => limits.map((limit) => toThousandths(limit / factor(n))) };
}

export const NORMAL = /* @__PURE__ */ adjusted(
  [15, 10, 5, 2.5, 1],
  [0.561, 0.631, 0.752, 0.873, 1.035],
  (n) => 1 + 0.75 / n + 2.25 / (n * n),
);
export const EXPONENTIAL = /* @__PURE__ */ adjusted(
  [15, 10, 5, 2.5, 1],
  [0.916, 1.062, 1.321, 1.591, 1.959],
  (n) => 1 + 0.6 / n,
);
export const LOGISTIC = /* @__PURE__ */ adjusted(
  [25, 10, 5, 2.5, 1, 0.5],
  [0.426, 0.563, 0.66, 0.769, 0.906, 1.01],
  (n) => 1 + 0.25 / n,
);
export const GUMBEL = /* @__PURE__ */ adjusted(
  [25, 10, 5, 2.5, 1],
  [0.474, 0.637, 0.757, 0.877, 1.038],
  (n) => 1 + 0.2 / Math.sqrt(n),
);

/** A row for each reciprocal of the shape from 0 to 0.5, in steps of 0.05. */
const WEIBULL_POINTS = [
  [0.292, 0.395, 0.467, 0.522, 0.617, 0.711, 0.836, 0.931],
  [0.295, 0.399, 0.471, 0.527, 0.623, 0.719, 0.845, 0.941],
  [0.298, 0.403, 0.476, 0.534, 0.631, 0.728, 0.856, 0.954],
  [0.301, 0.408, 0.483, 0.541, 0.64, 0.738, 0.869, 0.969],
  [0.305, 0.414, 0.49, 0.549, 0.65, 0.751, 0.885, 0.986],
  [0.309, 0.421, 0.498, 0.559, 0.662, 0.765, 0.902, 1.007],
  [0.314, 0.429, 0.508, 0.57, 0.676, 0.782, 0.923, 1.03],
  [0.32, 0.438, 0.519, 0.583, 0.692, 0.802, 0.947, 1.057],
  [0.327, 0.448, 0.532, 0.598, 0.711, 0.824, 0.974, 1.089],
  [0.334, 0.469, 0.547, 0.615, 0.732, 0.85, 1.006, 1.125],
  [0.342, 0.472, 0.563, 0.636, 0.757, 0.879, 1.043, 1.167],
];

export const WEIBULL: CriticalTable = {
  levels: [50, 25, 15, 10, 5, 2.5, 1, 0.5],
  values(_, shape) {
    const position = Math.min(20 / shape, WEIBULL_POINTS.length - 1);
    const [below, above] = [
      WEIBULL_POINTS[Math.floor(position)],
      WEIBULL_POINTS[Math.ceil(position)],
    ];
    // Rounded up, which errs towards not rejecting.
    return below.map(
      (low, i) => Math.ceil(1000 * (low + (position % 1) * (above[i] - low)) - 1e-9) / 1000,
    );
  },
};

/** The level at a statistic, by linear interpolation; that of the nearer end beyond the table. */
export function interpolatedPvalue(
  statistic: number,
  critical: readonly number[],
  levels: readonly number[],
): number {
  const next = critical.findIndex((value) => !(statistic >= value));
  if (next < 0) {
    return levels[levels.length - 1] / 100;
  }
  const right = Math.max(next, 1);
  const share = Math.max(
    0,
    (statistic - critical[right - 1]) / (critical[right] - critical[right - 1]),
  );
  return (levels[right - 1] + share * (levels[right] - levels[right - 1])) / 100;
}
