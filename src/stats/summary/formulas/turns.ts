// Takes whole turns off angles of any size, by the method of Payne and Hanek (1983): an angle is a
// whole number times a power of two, and of that power only its fraction of a turn matters.
import { apply, sharedRow, where, type Expr } from '#kernels/formula/expr.js';
import type { Path } from '#core/evaluate.js';

/** What `2 * Math.PI` lacks of 2π. */
export const TWO_PI_TAIL = 2.4492935982947064e-16;

/** Up to this many turns, subtracting multiples of the period in parts is accurate. */
const FEW_TURNS = 2 ** 19;

const FORMATS = {
  tensor: { digits: 24, greatestExponent: 127 },
  host: { digits: 53, greatestExponent: 1023 },
};

/** The bits after the point of the whole numbers below: enough for the greatest float64. */
const POINT = 1200n;

/** `atan(1 / n)`, by its series. */
function arccotangent(n: bigint): bigint {
  let sum = 0n;
  for (let k = 1n, power = (1n << POINT) / n; power !== 0n; k += 2n, power /= -n * n) {
    sum += power / k;
  }
  return sum;
}

let twoPi: bigint | undefined;

/** `1 / period`. The float nearest to 2π stands for 2π itself, as it does for `Math.sin`. */
function turnsPerUnit(period: number): bigint {
  if (period === 2 * Math.PI) {
    // Machin's formula.
    twoPi ??= 32n * arccotangent(5n) - 8n * arccotangent(239n);
    return (1n << (2n * POINT)) / twoPi;
  }
  let [whole, doublings] = [period, 0n];
  for (; !Number.isInteger(whole); doublings++) {
    whole *= 2;
  }
  return (1n << (POINT + doublings)) / BigInt(whole);
}

/** The fraction of a turn in each of `count` powers of two, as two parts of `bits` bits and the rest. */
function fractionsOfPowers(period: number, first: number, count: number, bits: number): Expr[] {
  const turns = turnsPerUnit(period);
  const widths = [bits, bits, 53];
  return widths.map((width, part) => {
    const place = part * bits + width;
    const entry = (power: number): number =>
      Number(BigInt.asUintN(width, turns >> (POINT - BigInt(power + place)))) / 2 ** place;
    return sharedRow(Array.from({ length: count }, (_, i) => entry(first + i)));
  });
}

export function hasManyTurns(angles: Expr, period: number): Expr {
  return angles.abs().gt(FEW_TURNS * period);
}

function lessWhole(turns: Expr): Expr {
  return turns.sub(turns.add(0.5).floor());
}

/** A function that brings angles of many turns to within half a turn of 0, and leaves the others. */
export function turnRemover(period: number, path: Path): (angles: Expr) => Expr {
  const { digits, greatestExponent } = FORMATS[path];
  const bits = Math.floor(digits / 2);
  const least = Math.min(Math.floor(Math.log2(period)), greatestExponent);
  const tables = fractionsOfPowers(period, least - digits + 1, greatestExponent - least + 1, bits);
  return (angles) => {
    const size = angles.abs();
    const [first, second, rest] = tables.map((row) => row.take(apply('exponent', size).sub(least)));
    const whole = apply('mantissa', size).mul(2 ** (digits - 1));
    const high = whole
      .mul(2 ** (bits - digits))
      .floor()
      .mul(2 ** (digits - bits));
    const low = whole.sub(high);
    // `high * first` is a whole number of turns, and the next three products are exact.
    const turns = [low.mul(first), high.mul(second), low.mul(second), whole.mul(rest)]
      .map(lessWhole)
      .reduce((sum, term) => lessWhole(sum.add(term)));
    const reduced = turns.mul(where(angles.lt(0), -period, period));
    return where(hasManyTurns(angles, period).and(angles.isFinite()), reduced, angles);
  };
}
