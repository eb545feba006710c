import { sizeOf, type Shape } from './shape.js';

const FULL_SIZE = 200;
const EDGE_ITEMS = 3;

export function formatNumber(value: number): string {
  return Number.isInteger(value) ? String(value) : String(Number(value.toPrecision(6)));
}

/** Nested brackets with aligned columns. A large array shows only the ends of each axis. */
export function formatArray(data: Float64Array, shape: Shape): string {
  function shown(length: number): (number | undefined)[] {
    const abridged = data.length > FULL_SIZE && length > 2 * EDGE_ITEMS;
    const run = (first: number, count: number): number[] =>
      Array.from({ length: count }, (_, i) => first + i);
    return abridged
      ? [...run(0, EDGE_ITEMS), undefined, ...run(length - EDGE_ITEMS, EDGE_ITEMS)]
      : run(0, length);
  }

  function print(axis: number, offset: number, cell: (value: number) => string): string {
    if (axis === shape.length) {
      return cell(data[offset]);
    }
    const step = sizeOf(shape.slice(axis + 1));
    const items = shown(shape[axis]).map((i) =>
      i === undefined ? '…' : print(axis + 1, offset + i * step, cell),
    );
    return `[${items.join(axis === shape.length - 1 ? ', ' : `,\n${' '.repeat(axis + 1)}`)}]`;
  }

  if (data.length === 0) {
    return '[]';
  }
  let width = 0;
  const unaligned = print(0, 0, (value) => {
    width = Math.max(width, formatNumber(value).length);
    return formatNumber(value);
  });
  return shape.length < 2 ? unaligned : print(0, 0, (value) => formatNumber(value).padStart(width));
}
