import { input, type Expr } from '#kernels/formula/expr.js';

/** Values from the host, `cols` of them for each slice. */
export function perRow(values: Float64Array, cols = 1): Expr {
  return input({ rows: values.length / cols, cols, inner: 1, load: () => values });
}
