// Apache Arrow's vectors and tables, recognised by their members, so that Arrow is no dependency.
import type { Call } from './call.js';

/** An Apache Arrow `Vector` of integers, floats or booleans. Its nulls are NaN. */
export interface ArrowVector extends Iterable<unknown> {
  readonly type: { readonly typeId: number };
  readonly data: readonly unknown[];
  readonly length: number;
}

/** An Apache Arrow `Table` or `RecordBatch` of such columns, read as `[rows, columns]`. */
export interface ArrowTable {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly numRows: number;
  getChildAt(index: number): unknown;
}

interface ArrowType {
  readonly typeId: number;
  /** The type of the values, if these are dictionary-encoded. */
  readonly dictionary?: ArrowType;
  /** Of a float: 0 for half, whose buffer holds bit patterns. */
  readonly precision?: number;
  toString(): string;
}

interface Chunk {
  readonly length: number;
  readonly values: unknown;
  readonly nullCount: number;
  readonly getValid?: (index: number) => boolean;
}

/** Numbers from the Arrow columnar format's `Type` union. */
const TYPE_ID = { null: 1, int: 2, float: 3, bool: 6 };

export function isArrowVector(value: unknown): value is ArrowVector {
  const vector = value as Partial<ArrowVector> | null | undefined;
  return typeof vector?.type?.typeId === 'number' && Array.isArray(vector.data);
}

/** A table, or one record batch. */
export function isArrowTable(value: unknown): value is ArrowTable {
  const table = value as Partial<ArrowTable> | null | undefined;
  return typeof table?.getChildAt === 'function' && Array.isArray(table.schema?.fields);
}

export function columnNames(table: ArrowTable): string[] {
  return table.schema.fields.map(({ name }) => name);
}

/** Whether a chunk's buffer holds its numbers as they are. */
function isPlain({ typeId, precision }: ArrowType, { values, getValid }: Chunk): boolean {
  const isNumeric = typeId === TYPE_ID.int || (typeId === TYPE_ID.float && precision !== 0);
  return isNumeric && getValid !== undefined && typeof (values as unknown[])[0] !== 'bigint';
}

function copyChunks(chunks: readonly Chunk[], length: number): Float64Array {
  const data = new Float64Array(length);
  let start = 0;
  for (const chunk of chunks) {
    // A buffer may be padded beyond the chunk's length.
    data.set((chunk.values as Float64Array).subarray(0, chunk.length), start);
    if (chunk.nullCount > 0) {
      for (let i = 0; i < chunk.length; i++) {
        if (!chunk.getValid?.(i)) {
          data[start + i] = NaN;
        }
      }
    }
    start += chunk.length;
  }
  return data;
}

/** A vector's entries: numbers, bigints or booleans, with NaN or `null` for its nulls. */
export function arrowEntries(call: Call, name: string, vector: ArrowVector): ArrayLike<unknown> {
  const type: ArrowType = vector.type;
  // Arrow gives dates, times and decimals as numbers too, in units that the user has to choose.
  if (!Object.values(TYPE_ID).includes((type.dictionary ?? type).typeId)) {
    throw call.error(
      `${name} has the Arrow type ${type.toString()}, but must hold integers, floats or booleans`,
    );
  }
  const chunks = (vector.data as readonly Chunk[]).filter(({ length }) => length > 0);
  return chunks.every((chunk) => isPlain(type, chunk))
    ? copyChunks(chunks, vector.length)
    : Array.from(vector);
}
