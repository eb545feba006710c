import type { Call } from '../core/call.js';
import { callback, either, number, oneOf, optionalArray, type Rule } from '../core/options.js';
import type { Data } from '../core/types.js';
import { BOOLEAN_METRICS } from './formulas/boolean.js';
import type { MetricEntry } from './formulas/definition.js';
import { NUMERIC_METRICS } from './formulas/numeric.js';

type FullName = keyof typeof NUMERIC_METRICS | keyof typeof BOOLEAN_METRICS;

const ALIASES = {
  ch: 'chebyshev',
  cheb: 'chebyshev',
  cheby: 'chebyshev',
  chebychev: 'chebyshev',
  c: 'cityblock',
  cb: 'cityblock',
  cblock: 'cityblock',
  co: 'correlation',
  cos: 'cosine',
  e: 'euclidean',
  eu: 'euclidean',
  euclid: 'euclidean',
  h: 'hamming',
  ha: 'hamming',
  hamm: 'hamming',
  matching: 'hamming',
  j: 'jaccard',
  ja: 'jaccard',
  jacc: 'jaccard',
  js: 'jensenshannon',
  mah: 'mahalanobis',
  mahal: 'mahalanobis',
  m: 'minkowski',
  mi: 'minkowski',
  pnorm: 'minkowski',
  s: 'seuclidean',
  se: 'seuclidean',
  sqe: 'sqeuclidean',
  sqeuclid: 'sqeuclidean',
  wm: 'wminkowski',
  wmi: 'wminkowski',
  wpnorm: 'wminkowski',
} as const satisfies Record<string, FullName>;

/** The name of a metric, or one of SciPy's abbreviations of it. */
export type MetricName = FullName | keyof typeof ALIASES;

/** The distance between two rows. It runs in JavaScript, and must not change them. */
export type MetricFunction = (u: Float64Array, v: Float64Array) => number;

/** The options of every function that measures distances between rows. */
export interface MetricOptions {
  /** `'euclidean'` by default. */
  metric?: MetricName | MetricFunction;
  /** A non-negative weight for each column; not for jensenshannon, mahalanobis and seuclidean. */
  w?: Data;
  /** The order of the norm, for minkowski and wminkowski; 2 by default. */
  p?: number;
  /** The variance of each column, for seuclidean; by default that of all the rows given. */
  V?: Data;
  /** The inverse covariance matrix, for mahalanobis; by default that of all the rows given. */
  VI?: Data;
}

/** `MetricOptions` as `readOptions` returns them. `Space` checks the arrays. */
export interface MetricSettings {
  readonly metric: MetricName | MetricFunction;
  readonly w?: unknown;
  readonly p?: number;
  readonly V?: unknown;
  readonly VI?: unknown;
}

export type MetricSchema = { [Key in keyof Required<MetricSettings>]: Rule<MetricSettings[Key]> };

function allMetrics(): Record<FullName, MetricEntry> {
  return { ...NUMERIC_METRICS, ...BOOLEAN_METRICS };
}

export function orderRule(): Rule<number> {
  return number().where('a number above 0', (p) => p > 0);
}

/** The rules of `MetricOptions`, to spread into a function's own schema. */
export function metricSchema(): MetricSchema {
  const fullNames = oneOf(Object.keys(allMetrics()).sort());
  const names = oneOf(Object.keys({ ...allMetrics(), ...ALIASES }) as MetricName[]);
  return {
    metric: either(names, callback<MetricFunction>())
      .where(`${fullNames.allowed} or a function`, () => true)
      .or('euclidean'),
    w: optionalArray(),
    p: orderRule().or(undefined),
    V: optionalArray(),
    VI: optionalArray(),
  };
}

/** The full name of a metric, whatever it was called; `undefined` for a function. */
export function metricName(metric: MetricName | MetricFunction): FullName | undefined {
  if (typeof metric === 'function') {
    return undefined;
  }
  return (ALIASES as Partial<Record<string, FullName>>)[metric] ?? (metric as FullName);
}

/** The entry of a named metric. It throws if an option is given that the metric would ignore. */
export function lookUpMetric(call: Call, settings: MetricSettings): MetricEntry | undefined {
  const name = metricName(settings.metric);
  const entry = name && allMetrics()[name];
  const takes = entry?.takes ?? [];
  for (const key of ['w', 'p', 'V', 'VI'] as const) {
    if (settings[key] !== undefined && settings[key] !== null && !takes.includes(key)) {
      throw call.error(
        `${key} does not apply to ${name ? `the metric '${name}'` : 'a function as the metric'}, ` +
          `which takes ${takes.join(' and ') || 'no options'}`,
      );
    }
  }
  return entry;
}
