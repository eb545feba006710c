// Data, timing and comparison for the benchmarks, in Node and in a page.

/** Seeded standard normal values. Float32 holds them exactly, so every contender gets the same data. */
export function normals(shape, seed) {
  let state = seed;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const data = new Float64Array(shape.reduce((size, length) => size * length));
  for (let i = 0; i < data.length; i++) {
    data[i] = Math.fround(Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()));
  }
  return { data, shape };
}

export function mapValues({ data, shape }, transform) {
  return { data: data.map((value, i) => Math.fround(transform(value, i))), shape };
}

/** After one call to warm up, runs are repeated for this long, and at least `MIN_RUNS` times. */
export const BUDGET_MILLISECONDS = 1500;
export const MIN_RUNS = 3;

/** The `first` time of `run` and the median of the later ones, in milliseconds, and its last answer. */
export async function time(run, { minRuns = MIN_RUNS, budget = BUDGET_MILLISECONDS } = {}) {
  const beforeFirst = performance.now();
  let answer = await run();
  const first = performance.now() - beforeFirst;
  const times = [];
  for (
    const started = performance.now();
    times.length < minRuns || performance.now() - started < budget;
  ) {
    const before = performance.now();
    answer = await run();
    times.push(performance.now() - before);
  }
  return { first, milliseconds: times.sort((a, b) => a - b)[times.length >> 1], answer };
}

/** The largest error, relative to the expected value or to 1, whichever is greater. */
export function worstError(actual, expected) {
  let worst = actual.length === expected.length ? 0 : NaN;
  for (let i = 0; i < expected.length; i++) {
    if (!Object.is(actual[i], expected[i])) {
      worst = Math.max(
        worst,
        Math.abs(actual[i] - expected[i]) / Math.max(1, Math.abs(expected[i])),
      );
    }
  }
  return worst;
}

/** The values of a result on the host. A tensor is disposed. */
export async function readable(result) {
  if (typeof result.data !== 'function') {
    return result.data ?? [result];
  }
  const values = await result.data();
  result.dispose();
  return values;
}

export function showTime(milliseconds) {
  return milliseconds >= 1000
    ? `${(milliseconds / 1000).toFixed(1)} s`
    : `${Number(milliseconds.toPrecision(milliseconds < 100 ? 2 : 3))} ms`;
}

export function showRatio(ratio) {
  return `${ratio >= 10 ? Math.round(ratio) : ratio.toFixed(1)}×`;
}

export function markdownTable(header, rows) {
  const widths = header.map((_, col) =>
    Math.max(3, ...[header, ...rows].map((row) => row[col].length)),
  );
  const line = (cells) => `| ${cells.map((cell, col) => cell.padEnd(widths[col])).join(' | ')} |`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}
