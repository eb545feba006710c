import type { Law } from './law.js';

/** The probability in each tail that the table leaves to root finding. */
const MARGIN = 1e-4;
/** The error in probability that interpolation may make. */
const RESOLUTION = 1e-10;

interface Point {
  readonly x: number;
  readonly cdf: number;
  readonly pdf: number;
}

interface Piece {
  readonly left: Point;
  readonly right: Point;
  readonly isAccurate: boolean;
  halves?: readonly [Piece, Piece];
}

/** The cubic Hermite interpolant of the quantile function, kept within the piece. */
function interpolate({ left, right }: Piece, p: number): number {
  const mass = right.cdf - left.cdf;
  const width = right.x - left.x;
  const t = (p - left.cdf) / mass;
  // Slopes of at most three times the chord's keep the cubic monotonic.
  const bend = ({ pdf }: Point): number => Math.min(mass / pdf, 3 * width) - width;
  return left.x + t * (width + (1 - t) * ((1 - t) * bend(left) - t * bend(right)));
}

/**
 * A fast `ppf` for sampling (Hörmann and Leydold, 2003). Pieces are split only where draws fall, so a
 * few draws cost no more than root finding, and the result does not depend on their order.
 */
export class QuantileTable {
  private readonly root: Piece;

  constructor(private readonly law: Law) {
    const [left, right] = [law.at('ppf', MARGIN), law.at('isf', MARGIN)].map((x) => this.point(x));
    this.root = { left, right, isAccurate: false };
  }

  ppf(p: number): number {
    let piece = this.root;
    if (!(p > piece.left.cdf && p < piece.right.cdf && piece.right.x - piece.left.x < Infinity)) {
      return this.law.at('ppf', p);
    }
    while (!piece.isAccurate) {
      const [lower, upper] = (piece.halves ??= this.split(piece));
      piece = p < lower.right.cdf ? lower : upper;
    }
    return interpolate(piece, p);
  }

  private point(x: number): Point {
    return { x, cdf: this.law.at('cdf', x), pdf: this.law.at('pdf', x) };
  }

  private split(piece: Piece): [Piece, Piece] {
    const { left, right } = piece;
    // Off centre, since the cubic is exact at the centre of a symmetric piece.
    const p = left.cdf + 0.45 * (right.cdf - left.cdf);
    const middle = this.point(interpolate(piece, p));
    const canSplit = middle.x > left.x && middle.x < right.x;
    const isAccurate = !(canSplit && Math.abs(middle.cdf - p) > RESOLUTION);
    return [
      { left, right: middle, isAccurate },
      { left: middle, right, isAccurate },
    ];
  }
}
