import type { Call } from '#core/call.js';
import { callback, either, oneOf, optionalArray, type Rule } from '#core/options.js';
import type { Data } from '#core/types.js';
import { orderRule } from './arguments.js';
import * as sets from './formulas/boolean.js';
import type { Define } from './formulas/definition.js';
import * as norms from './formulas/norms.js';
import * as relative from './formulas/relative.js';

export interface MetricEntry {
  readonly takes: readonly ('w' | 'p' | 'V' | 'VI')[];
  readonly define: Define;
}

// `prepare` turns `V` into weights and whitens by `VI`, which leaves a Euclidean distance.
const METRICS = {
  braycurtis: { takes: ['w'], define: relative.braycurtis },
  canberra: { takes: ['w'], define: relative.canberra },
  chebyshev: { takes: ['w'], define: norms.chebyshev },
  cityblock: { takes: ['w'], define: norms.cityblock },
  correlation: { takes: ['w'], define: relative.correlation },
  cosine: { takes: ['w'], define: relative.cosine },
  dice: { takes: ['w'], define: sets.dice },
  euclidean: { takes: ['w'], define: norms.euclidean },
  hamming: { takes: ['w'], define: sets.hamming },
  jaccard: { takes: ['w'], define: sets.jaccard },
  jensenshannon: { takes: [], define: relative.jensenshannon },
  kulczynski1: { takes: ['w'], define: sets.kulczynski1 },
  kulsinski: { takes: ['w'], define: sets.kulsinski },
  mahalanobis: { takes: ['VI'], define: norms.euclidean },
  minkowski: { takes: ['p', 'w'], define: norms.minkowski },
  rogerstanimoto: { takes: ['w'], define: sets.rogerstanimoto },
  russellrao: { takes: ['w'], define: sets.russellrao },
  seuclidean: { takes: ['V'], define: norms.euclidean },
  sokalmichener: { takes: ['w'], define: sets.rogerstanimoto },
  sokalsneath: { takes: ['w'], define: sets.sokalsneath },
  sqeuclidean: { takes: ['w'], define: norms.sqeuclidean },
  wminkowski: { takes: ['p', 'w'], define: norms.wminkowski },
  yule: { takes: ['w'], define: sets.yule },
} satisfies Record<string, MetricEntry>;

type FullName = keyof typeof METRICS;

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

/** The rules of `MetricOptions`, to spread into a function's own schema. */
export function metricSchema(): MetricSchema {
  const fullNames = oneOf(Object.keys(METRICS));
  const names = oneOf(Object.keys({ ...METRICS, ...ALIASES }) as MetricName[]);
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
  const entry: MetricEntry | undefined = name && METRICS[name];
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
