import { condensedRowStart, pairCount } from '#kernels/contracts/condensed.js';
import type { Recurrence } from '#kernels/contracts/recurrences.js';
import type { Pairs, Triangle } from '#kernels/contracts/triangle.js';
import { KernelError } from '#kernels/errors.js';
import { BYTES, type Floats, type Precision } from '#kernels/storage.js';
import type { Arena } from './arena.js';
import { VECTOR_BYTES } from './codegen/simd.js';
import { SlotLayout } from './job.js';
import { pairRoutine } from './pair-routines.generated.js';
import { borrowArena, returnArena } from './spare.js';

const ROW_TABLES = [
  'nearest',
  'least',
  'firstPairs',
  'sizes',
  'newSizes',
  'places',
  'patterns',
] as const;
/** In the order that assembly/unions.ts expects. */
const PAIR_TABLES = ['x', 'y', 'xBase', 'height', 'xSize', 'ySize'] as const;
type Table = (typeof ROW_TABLES)[number] | (typeof PAIR_TABLES)[number];

/** Entries that are compacted and then searched while they are still in cache. */
const BLOCK_ENTRIES = 2 ** 16;
/** Blocks between pauses. */
const STEP_BLOCKS = 32;

/** A condensed matrix in a WebAssembly memory of its own. It stays condensed as it shrinks. */
class WasmTriangle implements Triangle {
  readonly data: Floats;
  readonly nearest: Int32Array;
  readonly least: Floats;
  private readonly arena: Arena;
  private readonly bytes: number;
  /** In bytes. Each table has room for a value for each row, and a vector more. */
  private readonly address: Record<Table, number>;

  constructor(
    private n: number,
    private readonly precision: Precision,
  ) {
    this.bytes = BYTES[precision];
    const layout = new SlotLayout();
    const tables = [...ROW_TABLES, ...PAIR_TABLES].map((name) => [
      name,
      layout.reserve(n) * this.bytes,
    ]);
    this.address = Object.fromEntries(tables) as Record<Table, number>;
    const dataAt = layout.reserve(pairCount(n));
    this.arena = borrowArena(layout.size * this.bytes);
    this.arena.heaps[precision].fill(0, 0, dataAt);
    this.data = this.arena.heaps[precision].subarray(dataAt, dataAt + pairCount(n));
    this.nearest = this.integers('nearest').subarray(0, n);
    this.least = this.floats('least').subarray(0, n);
    this.forgetNeighbours();
  }

  rowBase(row: number): number {
    return condensedRowStart(this.n, row) - row - 1;
  }

  release(): void {
    returnArena(this.arena);
  }

  search(start: number, end: number, n = this.n): boolean {
    return Boolean(this.run('searchRows', n, start, end, this.address.least, this.address.nearest));
  }

  *merge(method: Recurrence, pairs: Pairs, sizes: Float64Array): Generator<void> {
    const { n, address } = this;
    const count = n - pairs.y.length;
    this.describePairs(pairs, sizes);
    const places = this.describeCompaction(pairs);
    const tables = [
      address.x,
      pairs.y.length,
      address.y - address.x,
      address.firstPairs,
      address.sizes,
      address.newSizes,
    ];
    yield* inBlocks(n, (start, end) => this.run('mergeRows', n, start, end, method, ...tables));
    this.forgetNeighbours();
    yield* inBlocks(n, (start, end) => {
      this.run('compactRows', n, start, end, count, address.places, address.patterns);
      this.search(places[start], places[end], count);
    });
    this.n = count;
  }

  private describePairs({ x, y }: Pairs, sizes: Float64Array): void {
    const { n, bytes } = this;
    const [xs, ys, xBases] = [this.integers('x'), this.integers('y'), this.integers('xBase')];
    const [heights, xSizes, ySizes] = [
      this.floats('height'),
      this.floats('xSize'),
      this.floats('ySize'),
    ];
    for (let slot = 0; slot < y.length + VECTOR_BYTES / bytes; slot++) {
      const p = Math.min(slot, y.length - 1);
      const at = (slot * bytes) / 4;
      xs[at] = x[p];
      ys[at] = y[p];
      xBases[at] = this.data.byteOffset + this.rowBase(x[p]) * bytes;
      heights[slot] = this.least[y[p]];
      xSizes[slot] = sizes[x[p]];
      ySizes[slot] = sizes[y[p]];
    }

    const [firstPairs, newSizes] = [this.integers('firstPairs'), this.floats('newSizes')];
    this.floats('sizes').set(sizes.subarray(0, n));
    newSizes.set(sizes.subarray(0, n));
    for (let row = 0, p = 0; row < n; row++) {
      if (row === y[p]) {
        newSizes[row] += sizes[x[p]];
        firstPairs[x[p]] = ++p;
      }
      firstPairs[row] = p;
    }
  }

  private describeCompaction({ x }: Pairs): Int32Array {
    const { n, bytes } = this;
    const lanes = VECTOR_BYTES / bytes;
    const dropped = new Set(x);
    const places = this.integers('places');
    const patterns = new Uint8Array(this.arena.memory.buffer, this.address.patterns);
    for (let row = 0; row < n; row++) {
      places[row + 1] = places[row] + (dropped.has(row) ? 0 : 1);
      const first = row - (row % lanes);
      for (let byte = 0; byte < bytes; byte++) {
        patterns[(first + places[row] - places[first]) * bytes + byte] =
          (row - first) * bytes + byte;
      }
    }
    return places;
  }

  private forgetNeighbours(): void {
    this.nearest.fill(-1);
    this.least.fill(Infinity);
  }

  private integers(table: Table): Int32Array {
    return new Int32Array(this.arena.memory.buffer, this.address[table]);
  }

  private floats(table: Table): Floats {
    return this.arena.heaps[this.precision].subarray(this.address[table] / this.bytes);
  }

  private run(routine: string, ...rest: number[]): unknown {
    const { binary, name, args } = pairRoutine(this.precision, routine, [
      this.data.byteOffset,
      ...rest,
    ]);
    return this.arena.routine(binary, name)(...args);
  }
}

export function createTriangle(n: number, precision: Precision): Triangle | undefined {
  try {
    return new WasmTriangle(n, precision);
  } catch (error) {
    if (error instanceof KernelError) {
      return undefined;
    }
    throw error;
  }
}

function* inBlocks(n: number, work: (start: number, end: number) => unknown): Generator<void> {
  const rows = Math.ceil(BLOCK_ENTRIES / n);
  for (let block = 0; block * rows < n; block++) {
    work(block * rows, Math.min((block + 1) * rows, n));
    if (block % STEP_BLOCKS === 0) {
      yield;
    }
  }
}
