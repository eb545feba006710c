import { Random } from '#core/random.js';

/** Seeded normal values that float32 holds exactly, so that every target gets the same input. */
export function normals(size, seed, { offset = 0, scale = 1 } = {}) {
  const random = new Random(seed);
  return new Float32Array(size).map(() => offset + scale * random.normal());
}

/** Flat values as a list of rows. */
export function toRows(values, cols) {
  return Array.from({ length: values.length / cols }, (_, row) =>
    Array.from(values.slice(row * cols, (row + 1) * cols)),
  );
}

export function range(length) {
  return Array.from({ length }, (_, i) => i);
}
