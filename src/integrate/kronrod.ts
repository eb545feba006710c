// The 21-point Kronrod extension of the 10-point Gauss rule on [-1, 1]. Each node stands for itself
// and its negative, and every other one is Gauss's.
const NODES = [
  0.9956571630258081, 0.9739065285171717, 0.9301574913557082, 0.8650633666889845,
  0.7808177265864169, 0.6794095682990244, 0.5627571346686047, 0.4333953941292472,
  0.2943928627014602, 0.14887433898163122,
];
const KRONROD_WEIGHTS = [
  0.011694638867371874, 0.032558162307964725, 0.054755896574351995, 0.07503967481091996,
  0.0931254545836976, 0.10938715880229764, 0.12349197626206584, 0.13470921731147334,
  0.14277593857706009, 0.14773910490133849,
];
const CENTRE_WEIGHT = 0.1494455540029169;
const GAUSS_WEIGHTS = [
  0, 0.06667134430868814, 0, 0.1494513491505806, 0, 0.21908636251598204, 0, 0.26926671930999635, 0,
  0.29552422471475287,
];

/** The allowance for rounding, relative to the integral of the absolute value. */
export const ROUNDING = 50 * Number.EPSILON;

export interface Estimate {
  readonly value: number;
  readonly error: number;
}

export interface RuleEstimate extends Estimate {
  /** The part of the error that comes from rounding, which subdividing cannot lessen. */
  readonly rounding: number;
  /** The integrand at the centre. */
  readonly middle: number;
}

/** The size of a jump between an end and the nodes next to it, if the value at the end shows one. */
function hiddenJump(atEnd: number, [outermost, next]: readonly number[]): number {
  const step = Math.abs(atEnd - outermost);
  return step > 4 * Math.abs(outermost - next) ? step : 0;
}

/**
 * The integral from `a` up to `b`, with the error estimate of Piessens and others (1983). The values
 * at the ends, where they are known, reveal a jump that lies outside all the nodes.
 */
export function kronrod(
  f: (x: number) => number,
  a: number,
  b: number,
  atA = NaN,
  atB = NaN,
): RuleEstimate {
  const centre = a / 2 + b / 2;
  const radius = b / 2 - a / 2;
  const middle = f(centre);
  const left = NODES.map((node) => f(centre - radius * node));
  const right = NODES.map((node) => f(centre + radius * node));

  let sum = CENTRE_WEIGHT * middle;
  let gauss = 0;
  for (let i = 0; i < NODES.length; i++) {
    sum += KRONROD_WEIGHTS[i] * (left[i] + right[i]);
    gauss += GAUSS_WEIGHTS[i] * (left[i] + right[i]);
  }

  function distanceFrom(level: number): number {
    let total = CENTRE_WEIGHT * Math.abs(middle - level);
    for (let i = 0; i < NODES.length; i++) {
      total += KRONROD_WEIGHTS[i] * (Math.abs(left[i] - level) + Math.abs(right[i] - level));
    }
    return total;
  }

  // The difference is Gauss's error. The power turns it into Kronrod's, which is much smaller.
  const variation = distanceFrom(sum / 2);
  const share = variation === 0 ? 0 : Math.min((200 * Math.abs(sum - gauss)) / variation, 1);
  const rounding = ROUNDING * distanceFrom(0) * radius;
  const unseen = (hiddenJump(atA, left) + hiddenJump(atB, right)) * (1 - NODES[0]);
  const error = Math.max((variation * share * Math.sqrt(share) + unseen) * radius, rounding);
  return { value: sum * radius, error, rounding, middle };
}
