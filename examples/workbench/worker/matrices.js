/** Some rows of columns `{ values }`, as a matrix with one column to a row: a batch along axis 1. */
export function stackColumns(columns, rows) {
  const data = new Float64Array(columns.length * rows.length);
  columns.forEach(({ values }, col) =>
    rows.forEach((row, i) => (data[col * rows.length + i] = values[row])),
  );
  return { data, shape: [columns.length, rows.length] };
}

export function transpose({ data, shape: [rows, cols] }) {
  return {
    data: data.map((_, at) => data[(at % rows) * cols + Math.floor(at / rows)]),
    shape: [cols, rows],
  };
}
