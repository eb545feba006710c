// Slices along an inner axis lie side by side, so a chunk of them is a stack of strips. The caller
// copies the strips as they are, and the task transposes them, which is faster and runs in parallel.
import { BYTES, type Floats, type Layout, type Precision, type Values } from '#kernels/storage.js';
import type { Call, SlotLayout } from './job.js';
import { rowRoutine } from './row-routines.generated.js';
import { copyRange, forEachRun } from './transfer.js';

/** A shorter strip is not worth a copy of its own. */
const MIN_STRIP = 128;
/** Each stack of strips takes a call. */
const MAX_STACKS = 8;

/** The rows of a task, and where its slot lies. */
export interface Place {
  readonly first: number;
  readonly count: number;
  readonly heap: Floats;
  readonly slot: number;
}

/** The way of a strided matrix to or from its rows at `rowsAt` in a slot. */
export class Strips {
  private constructor(
    private readonly matrix: Layout,
    private readonly precision: Precision,
    private readonly rowsAt: number,
    private readonly stripsAt: number,
  ) {}

  /** Nothing for a matrix that is better copied directly. */
  static reserve(
    slots: SlotLayout,
    matrix: Layout,
    precision: Precision,
    { rowsAt, chunkRows }: { rowsAt: number; chunkRows: number },
  ): Strips | undefined {
    const { cols, inner } = matrix;
    return cols > 1 && Math.min(inner, chunkRows) >= MIN_STRIP && chunkRows <= MAX_STACKS * inner
      ? new Strips(matrix, precision, rowsAt, slots.reserve(chunkRows * cols))
      : undefined;
  }

  /** The calls that turn the strips into rows, or the reverse. */
  transpositions({ first, count, slot }: Place, into: 'rows' | 'strips'): Call[] {
    const { matrix, precision } = this;
    const calls: Call[] = [];
    forEachRun(matrix, first, count, (_, packed, rows) => {
      const [rowsAddress, stripsAddress] = [this.rowsAt, this.stripsAt].map(
        (at) => (slot + at + packed) * BYTES[precision],
      );
      const args =
        into === 'rows'
          ? [matrix.cols, rows, stripsAddress, rowsAddress]
          : [rows, matrix.cols, rowsAddress, stripsAddress];
      calls.push(rowRoutine(precision, 'transpose', args));
    });
    return calls;
  }

  copyIn(data: Values, place: Place): void {
    this.forEachStrip(place, (at, inHeap, length) =>
      copyRange(data, at, place.heap, inHeap, length),
    );
  }

  copyOut(data: Floats, place: Place): void {
    this.forEachStrip(place, (at, inHeap, length) =>
      copyRange(place.heap, inHeap, data, at, length),
    );
  }

  private forEachStrip(
    { first, count, slot }: Place,
    copy: (inArray: number, inHeap: number, length: number) => void,
  ): void {
    const { cols, inner } = this.matrix;
    forEachRun(this.matrix, first, count, (strided, packed, rows) => {
      const start = slot + this.stripsAt + packed;
      if (rows === inner) {
        copy(strided, start, cols * rows);
        return;
      }
      for (let col = 0; col < cols; col++) {
        copy(strided + col * inner, start + col * rows, rows);
      }
    });
  }
}
