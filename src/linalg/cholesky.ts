// Small dense matrices on the host: square, row-major and float64.

export interface Cholesky {
  /** The lower triangular `L` of `L Lᵀ`. */
  readonly factor: Float64Array;
  /** The first column that keeps the matrix from being positive semi-definite, if any does. */
  readonly failedAt?: number;
}

/** Factors the symmetric part of a matrix, with its diagonal multiplied by `1 + ridge`. */
export function cholesky(matrix: Float64Array, size: number, ridge = 0): Cholesky {
  const factor = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = (matrix[i * size + j] + matrix[j * size + i]) / 2;
      let rest = i === j ? entry * (1 + ridge) : entry;
      for (let k = 0; k < j; k++) {
        rest -= factor[i * size + k] * factor[j * size + k];
      }
      const value = i === j ? Math.sqrt(rest) : rest / factor[j * size + j];
      if (rest !== 0 && !Number.isFinite(value)) {
        return { factor, failedAt: i };
      }
      factor[i * size + j] = rest === 0 ? 0 : value;
    }
  }
  return { factor };
}

/** The factor under the first of the ridges that gives one. */
export function ridgedFactor(
  matrix: Float64Array,
  size: number,
  ridges: readonly number[],
): Float64Array | undefined {
  for (const ridge of ridges) {
    const { factor, failedAt } = cholesky(matrix, size, ridge);
    if (failedAt === undefined) {
      return factor;
    }
  }
  return undefined;
}

export function invertLower(lower: Float64Array, size: number): Float64Array {
  const inverse = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    const row = inverse.subarray(i * size, i * size + i + 1);
    row[i] = 1;
    for (let k = 0; k < i; k++) {
      for (let j = 0; j <= k; j++) {
        row[j] -= lower[i * size + k] * inverse[k * size + j];
      }
    }
    row.set(row.map((value) => value / lower[i * size + i]));
  }
  return inverse;
}

export function transposed(matrix: Float64Array, size: number): Float64Array {
  return matrix.map((_, at) => matrix[(at % size) * size + Math.floor(at / size)]);
}
