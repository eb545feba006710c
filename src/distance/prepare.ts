import { toMetric, type Metric } from '../../kernels/pairwise/job.js';
import type { Call } from '../core/call.js';
import { evaluate, pathOf, type Path } from '../core/evaluate.js';
import { toHostArray, type Input } from '../core/input.js';
import { onPath } from '../core/kernel.js';
import { lastAxisRows } from '../core/rearrange.js';
import { sizeOf } from '../core/shape.js';
import { columnCount, toParameter } from './arguments.js';
import { checkedMetric } from './callback.js';
import { lookUpMetric, type MetricFunction, type MetricSettings } from './metrics.js';

/** See the fields of `Space`. */
export interface Prepared {
  readonly path: Path;
  readonly metric: Metric | MetricFunction;
  readonly rows: readonly Input[];
  readonly weights: readonly Input[];
}

/** Does the work that a metric needs once for each row. Call it in a `tf.tidy` on the tensor path. */
export function prepare(call: Call, settings: MetricSettings, sets: readonly Input[]): Prepared {
  const entry = lookUpMetric(call, settings);
  if (!entry) {
    // The function gets copies, so that it cannot change the caller's arrays.
    const rows = sets
      .map((set) => toHostArray(call, 'X', set))
      .map(({ data, shape }) => ({ data: data.slice(), shape }));
    const metric = checkedMetric(call, settings.metric as MetricFunction);
    return { path: pathOf(sets), metric, rows, weights: [] };
  }
  if (entry.takes.includes('V') || entry.takes.includes('VI')) {
    throw call.error('seuclidean and mahalanobis are not available');
  }
  const dims = columnCount(sets[0]);
  const w = toParameter(call, 'w', settings.w, dims);
  const path = pathOf([...sets, w]);
  const definition = entry.define({ dims, weighted: !!w, p: settings.p ?? 2, path });
  const rows = sets.map((set) => {
    const { shape } = set;
    const expr = definition.prepare?.(lastAxisRows(set), w && lastAxisRows(w));
    return expr
      ? evaluate(call, path, sizeOf(shape.slice(0, -1)), [{ expr, shape }])[0]
      : onPath(path, set);
  });
  return { path, metric: toMetric(definition, !!w), rows, weights: w ? [onPath(path, w)] : [] };
}
