import { apply, where, type Expr, type Term } from '#kernels/formula/expr.js';

/** The product of two digits in this base is exact in float32. */
const BASE = 2 ** 12;
/** Enough for all of a float64 probability down to 2 ** -19. */
const DIGITS = 6;

/** `x` as a sum of `count` numbers of one digit each, from the given place after the point. */
function splitDigits(x: Expr, firstPlace: number, count: number): Expr[] {
  if (count === 1) {
    return [x];
  }
  const scale = BASE ** firstPlace;
  const digit = x
    .mul(scale)
    .floor()
    .mul(1 / scale);
  return [digit, ...splitDigits(x.sub(digit), firstPlace + 1, count - 1)];
}

/** Probabilities as three arrays that add up to them, and that float32 holds without loss. */
export function toFloat32Parts(p: ArrayLike<number>): Float64Array[] {
  const truncate = (value: number, place: number): number =>
    Math.floor(value * BASE ** place) / BASE ** place;
  return [
    Float64Array.from(p, (value) => truncate(value, 2)),
    Float64Array.from(p, (value) => truncate(value, 4) - truncate(value, 2)),
    Float64Array.from(p, (value) => value - truncate(value, 4)),
  ];
}

/**
 * The product `n p` of a count and a probability, as float64 would give it, also when computed in
 * float32. Which entry a quantile picks can hang on the last bit: 0.07 · 100 is just over 7.
 */
export class Position {
  readonly floor: Expr;
  readonly fraction: Expr;
  readonly isWhole: Expr;
  /** The nearest multiple of one half is `whole + halves`, and `excess` is the way from there. */
  private readonly whole: Expr;
  private readonly halves: Expr;
  private readonly excess: Expr;

  /** `parts` are the probabilities alone, or their `toFloat32Parts`. */
  constructor(n: Expr, parts: readonly Expr[]) {
    const each = DIGITS / parts.length;
    const digits = parts.flatMap((part, i) => splitDigits(part, 1 + i * each, each));
    const [nHigh, nLow] = splitDigits(n, -1, 2);
    // Long multiplication, with the partial products in descending order.
    const [units, first, second, ...small] = digits.flatMap((digit) => [
      nHigh.mul(digit),
      nLow.mul(digit),
    ]);
    this.whole = units.add(first.floor()).add(second.floor());
    const carried = first.sub(first.floor()).add(second.sub(second.floor()));
    const addSmall = (start: Expr): Expr => small.reduce((total, term) => total.add(term), start);
    this.halves = addSmall(carried).mul(2).add(0.5).floor().mul(0.5);

    const exact = addSmall(carried.sub(this.halves));
    const size = this.whole.add(this.halves);
    const halfUlp = apply('pow2', apply('exponent', size.atLeast(0.5))).mul(2 ** -53);
    this.excess = where(size.gt(0).and(exact.abs().le(halfUlp)), 0, exact);

    const onWhole = this.halves.eq(this.halves.floor());
    const below = this.halves.floor().sub(onWhole.and(this.excess.lt(0)));
    this.floor = this.whole.add(below);
    this.fraction = this.halves.sub(below).add(this.excess);
    this.isWhole = onWhole.and(this.excess.eq(0));
  }

  get ceiling(): Expr {
    return this.floor.add(this.isWhole.not());
  }

  /** The whole number nearest to the position plus `shift`; a tie goes to the even one. */
  rounded(shift: Term = 0): Expr {
    const down = this.whole.add(this.halves.floor()).add(shift);
    const isOdd = down.mul(0.5).floor().mul(2).lt(down);
    const goesUp = this.excess.gt(0).or(this.excess.eq(0).and(isOdd));
    return down.add(this.halves.gt(this.halves.floor()).and(goesUp));
  }
}
