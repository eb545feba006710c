import type { Batch } from '#core/batch.js';
import { formatArray, formatNumber } from '#core/format.js';
import { NDArray } from '#core/ndarray.js';
import type { HostReduced } from '#core/types.js';

/** A float64 host value for each slice: a number for one slice, and otherwise an `NDArray`. */
export type PerSlice<Inputs, Options, DefaultAxis = 0> = HostReduced<Inputs, Options, DefaultAxis>;

export interface TestResult<Value = number> {
  readonly statistic: Value;
  readonly pvalue: Value;
  /** The name of the test and its fields. */
  toString(): string;
}

export interface Interval<Value = number> {
  readonly low: Value;
  readonly high: Value;
}

export interface ConfidenceOptions {
  /** 0.95 by default. */
  confidenceLevel?: number;
}

function showField(value: unknown): string {
  if (value instanceof NDArray) {
    return formatArray(value.data, value.shape).replaceAll('\n', '\n    ');
  }
  return typeof value === 'number' ? formatNumber(value) : JSON.stringify(value);
}

/**
 * A plain object of `fields`, with `toString` and any other `methods` out of sight of `console.log`,
 * JSON and spreading. `Result` is the public function's own return type.
 */
export function toResult<Result>(title: string, fields: object, methods: object = {}): Result {
  const toString = (): string =>
    [title, ...Object.entries(fields).map(([key, value]) => `  ${key}: ${showField(value)}`)].join(
      '\n',
    );
  const result = { ...fields };
  for (const [name, value] of Object.entries({ toString, ...methods })) {
    Object.defineProperty(result, name, { value });
  }
  return result as Result;
}

/** Columns with a value for each slice, as users get them. */
export function wrapColumns(
  batch: Batch,
  columns: Record<string, Float64Array>,
): Record<string, number | NDArray> {
  return Object.fromEntries(
    Object.entries(columns).map(([key, column]) => [key, batch.wrap(column)]),
  );
}
