// A tail probability at many points. Where they lie densely, polynomials are fitted to it on the spot,
// which cost a tenth of a continued fraction. Everywhere else the function itself is called.
import type { ElementFunction } from '#core/elementwise.js';
import type { RealFunction } from '#core/roots.js';
import { fitPiece, NODES, TERMS } from './chebyshev-piece.js';

/** A cell is a quarter of the way from one power of two to the next: the top 14 bits of a float. */
const CELLS = 2 ** 14;
const CELL_SHIFT = 18;
/** Beyond these sizes the pieces of a cell could underflow or overflow. */
const [SMALLEST, LARGEST] = [1e-280, 1e280];
/** The cost of fitting a piece, in calls of the function. */
const PIECE_COST = 2 * NODES;
/** Fits must promise to repay this many times over, which bounds the loss on a rough function. */
const MARGIN = 4;
const STRIP = 2048;

/** Each cell is cut into pieces of one width. A piece without a polynomial holds NaN, as the first does. */
interface Table {
  readonly starts: Float64Array;
  readonly piecesPerUnit: Float64Array;
  readonly firstPieces: Int32Array;
  readonly coefficients: Float64Array;
}

/** The number nearest to zero in a cell. */
function startOf(cell: number): number {
  const bits = new DataView(new ArrayBuffer(8));
  bits.setUint32(0, cell << CELL_SHIFT);
  return bits.getFloat64(0);
}

/** The coefficients for a cell, whose pieces are halved for as long as its `count` of points repays that. */
function fitCell(tail: RealFunction, start: number, span: number, count: number): number[] {
  let coefficients: number[] = [];
  let unserved = count;
  for (let pieces = 1; MARGIN * pieces * PIECE_COST <= unserved; pieces *= 2) {
    const width = span / pieces;
    coefficients = [];
    unserved = 0;
    for (let piece = 0; piece < pieces; piece++) {
      const polynomial = fitPiece(tail, start + (piece + 0.5) * width, width / 2);
      coefficients.push(...(polynomial ?? noPolynomial()));
      unserved += polynomial ? 0 : count / pieces;
    }
  }
  return coefficients;
}

function noPolynomial(): number[] {
  return new Array<number>(TERMS).fill(NaN);
}

function fitTable(tail: RealFunction, counts: Uint32Array): Table {
  const starts = new Float64Array(CELLS);
  const piecesPerUnit = new Float64Array(CELLS);
  const firstPieces = new Int32Array(CELLS);
  const coefficients = noPolynomial();
  for (let cell = 0; cell < CELLS; cell++) {
    const start = counts[cell] >= MARGIN * PIECE_COST ? startOf(cell) : 0;
    if (Math.abs(start) > SMALLEST && Math.abs(start) < LARGEST) {
      const span = startOf(cell + 1) - start;
      const fitted = fitCell(tail, start, span, counts[cell]);
      starts[cell] = start;
      piecesPerUnit[cell] = fitted.length / TERMS / span;
      firstPieces[cell] = coefficients.length / TERMS;
      fitted.forEach((coefficient) => coefficients.push(coefficient));
    }
  }
  return { starts, piecesPerUnit, firstPieces, coefficients: new Float64Array(coefficients) };
}

/** The words of some floats, such that word `2 i` has the sign and the exponent of float `i`. */
function upperWords({ buffer, byteOffset, length }: Float64Array): Uint32Array {
  const isLittleEndian = new Uint32Array(Float64Array.of(1).buffer)[0] === 0;
  return new Uint32Array(buffer, byteOffset, 2 * length).subarray(Number(isLittleEndian));
}

function countByCell(words: Uint32Array): Uint32Array {
  const counts = new Uint32Array(CELLS);
  for (let i = 0; i < words.length; i += 2) {
    counts[words[i] >>> CELL_SHIFT]++;
  }
  return counts;
}

function interpolate(
  table: Table,
  tail: RealFunction,
  values: Float64Array,
  words: Uint32Array,
): void {
  const { starts, piecesPerUnit, firstPieces, coefficients: c } = table;
  for (let i = 0; i < values.length; i++) {
    const cell = words[2 * i] >>> CELL_SHIFT;
    // Widths are powers of two, so the place within a piece is exact.
    const position = (values[i] - starts[cell]) * piecesPerUnit[cell];
    const piece = position | 0;
    const s = 2 * (position - piece) - 1;
    const at = (firstPieces[cell] + piece) * TERMS;
    // Terms in pairs, so that each step waits for fewer others.
    const square = s * s;
    let sum = c[at + 8] + c[at + 9] * s;
    sum = sum * square + (c[at + 6] + c[at + 7] * s);
    sum = sum * square + (c[at + 4] + c[at + 5] * s);
    sum = sum * square + (c[at + 2] + c[at + 3] * s);
    sum = c[at] + (sum * square + c[at + 1] * s);
    if (sum >= 0 && sum <= 1) {
      values[i] = sum;
    } else {
      values[i] = tail(values[i]);
    }
  }
}

/** Replaces each value by the `tail` there, which must be a monotonic probability. */
export function applyTail(tail: RealFunction, values: Float64Array): void {
  const words = upperWords(values);
  const table = fitTable(tail, countByCell(words));
  // In short calls, since a JavaScript engine optimises a function better than a loop under way.
  for (let start = 0; start < values.length; start += STRIP) {
    interpolate(table, tail, values.subarray(start, start + STRIP), words.subarray(2 * start));
  }
}

/** A probability that is monotonic in its last argument, with a table for long arrays of that. */
export function asTail(scalar: ElementFunction['scalar']): ElementFunction {
  return {
    scalar,
    alongLast: (values, ...shapes) => applyTail((x) => scalar(...shapes, x), values),
  };
}
