type RealFunction = (x: number) => number;

const TERMS = 16;
/** The absolute error that a piece may have. */
const TOLERANCE = 2e-11;
const MOST_HALVINGS = 20;

let cosines: Float64Array | undefined;

/** `cos(π m / (2 TERMS))`: every value that a Chebyshev polynomial takes at a node. */
function cosine(m: number): number {
  cosines ??= new Float64Array(4 * TERMS).map((_, i) => Math.cos((Math.PI * i) / (2 * TERMS)));
  return cosines[m % cosines.length];
}

/** A stretch of a function: a Chebyshev series if that is accurate, and otherwise two halves. */
class Piece {
  private readonly series?: Float64Array;
  private readonly halves: Piece[] = [];

  constructor(
    private readonly f: RealFunction,
    private readonly centre: number,
    private readonly radius: number,
    private readonly halvings = 0,
  ) {
    const values = new Float64Array(TERMS).map((_, i) => f(centre + radius * cosine(2 * i + 1)));
    const series = values.map(
      (_, n) =>
        (2 / TERMS) * values.reduce((sum, value, i) => sum + value * cosine(n * (2 * i + 1)), 0),
    );
    const isRough = Math.abs(series[TERMS - 1]) + Math.abs(series[TERMS - 2]) > TOLERANCE;
    this.series = isRough && halvings < MOST_HALVINGS ? undefined : series;
  }

  at(x: number): number {
    const { series, centre, radius } = this;
    if (!series) {
      const side = Number(x >= centre);
      const middle = centre + (side - 0.5) * radius;
      this.halves[side] ??= new Piece(this.f, middle, radius / 2, this.halvings + 1);
      return this.halves[side].at(x);
    }
    // Clenshaw's recurrence.
    const twice = (2 * (x - centre)) / radius;
    let next = 0;
    let afterNext = 0;
    for (let n = TERMS - 1; n > 0; n--) {
      const current = series[n] - afterNext + twice * next;
      afterNext = next;
      next = current;
    }
    return (series[0] + twice * next) / 2 - afterNext;
  }
}

/** A cheap stand-in for a costly smooth function from `start` on, built in pieces as they are needed. */
export class ChebyshevTable {
  private readonly pieces: Piece[] = [];

  constructor(
    private readonly f: RealFunction,
    private readonly start: number,
    private readonly width: number,
  ) {}

  at(x: number): number {
    const { f, start, width } = this;
    const index = Math.floor((x - start) / width);
    this.pieces[index] ??= new Piece(f, start + (index + 0.5) * width, width / 2);
    return this.pieces[index].at(x);
  }
}
