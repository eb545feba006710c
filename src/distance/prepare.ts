import { toMetric, type Metric } from '#kernels/contracts/pairwise.js';
import type { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import { evaluate, pathOf, type Path } from '#core/evaluate.js';
import { toHostArray, type Input } from '#core/input.js';
import { onPath } from '#core/kernel.js';
import { lastAxisRows } from '#core/rearrange.js';
import { Sample } from '#core/sample.js';
import { sizeOf } from '#core/shape.js';
import { columnCount, leadingShape } from '../linalg/stack.js';
import { toParameter } from './arguments.js';
import { checkedMetric } from './callback.js';
import type { MetricDefinition } from './formulas/definition.js';
import { lookUpMetric, type MetricFunction, type MetricSettings } from './metrics.js';
import { areAllOne, columnUnits, inUnits, unitIfExtreme, weightsFor } from './ranges.js';
import { broadcastStacks, mapColumns, pooledColumns } from './stacks.js';
import { whiten } from './whitening.js';

/** See the fields of `Space`. */
export interface Prepared {
  readonly path: Path;
  readonly metric: Metric | MetricFunction;
  readonly rows: readonly Input[];
  readonly weights: readonly Input[];
}

interface Weighted {
  readonly sets: readonly Input[];
  readonly w?: Input;
}

/** Weights of `1 / V`, for columns in units in which those are in range. */
function weighByVariances(call: Call, path: Path, sets: readonly Input[], V: Input): Weighted {
  const variances = lastAxisRows(V);
  const unit = unitIfExtreme(path, variances.sqrt());
  const exprs = [unit, variances.div(unit).div(unit).reciprocal()];
  const [units, w] = evaluate(
    call,
    pathOf([V]),
    1,
    exprs.map((expr) => ({ expr, shape: V.shape })),
  );
  function rescale(set: Input): Input {
    const target = { expr: lastAxisRows(set).div(lastAxisRows(units)), shape: set.shape };
    return evaluate(call, path, sizeOf(set.shape.slice(0, -1)), [target])[0];
  }
  return { sets: areAllOne(units) ? sets : sets.map(rescale), w };
}

/** Weights of `1 / V` let the kernel subtract first, so near-duplicate rows keep their digits. */
function standardize(call: Call, path: Path, given: readonly Input[], V?: Input): Weighted {
  const sets = broadcastStacks(call, given);
  const shape = [columnCount(sets[0])];
  if (V) {
    return weighByVariances(call, path, sets, V);
  }
  const isSingle = sizeOf(leadingShape(sets[0])) === 1;
  const scaled = isSingle ? inUnits(call, path, sets, columnUnits(call, path, sets)) : sets;
  const pool = new Sample(pooledColumns(scaled));
  const centred = new Centred(pool);
  // The last bits of a distance settle the ties of a tree, so this sum must keep its form.
  const variance = centred.unitVariance(1, pool.sum(centred.deviations.square()));
  if (isSingle) {
    const expr = variance.mul(centred.scale).mul(centred.scale).reciprocal();
    return { sets: scaled, w: evaluate(call, path, shape[0], [{ expr, shape }])[0] };
  }
  // Each matrix of a stack has variances of its own, but the kernel has one row of weights.
  const std = variance.sqrt();
  return {
    sets: mapColumns(call, path, sets, (columns) => centred.deviationsOf(columns).div(std)),
  };
}

function prepareRows(
  call: Call,
  path: Path,
  definition: MetricDefinition,
  { sets, w }: Weighted,
): Input[] {
  return sets.map((set) => {
    const { shape } = set;
    const expr = definition.prepare?.(lastAxisRows(set), w && lastAxisRows(w));
    return expr
      ? evaluate(call, path, sizeOf(shape.slice(0, -1)), [{ expr, shape }])[0]
      : onPath(path, set);
  });
}

function prepareForFunction(call: Call, metric: MetricFunction, sets: readonly Input[]): Prepared {
  // The function gets copies, so that it cannot change the caller's arrays.
  const copies = sets
    .map((set) => toHostArray(call, 'X', set))
    .map(({ data, shape }) => ({ data: data.slice(), shape }));
  const rows = broadcastStacks(call, copies);
  return { path: pathOf(sets), metric: checkedMetric(call, metric), rows, weights: [] };
}

/** Does the work that a metric needs once for each row. Call it in a `tf.tidy` on the tensor path. */
export function prepare(call: Call, settings: MetricSettings, sets: readonly Input[]): Prepared {
  const entry = lookUpMetric(call, settings);
  if (!entry) {
    return prepareForFunction(call, settings.metric as MetricFunction, sets);
  }
  const dims = columnCount(sets[0]);
  const [w, V, VI] = (['w', 'V', 'VI'] as const).map((name) =>
    toParameter(call, name, settings[name], dims),
  );
  const path = pathOf([...sets, w, V, VI]);
  let weighted: Weighted = { sets, w };
  if (entry.takes.includes('V')) {
    weighted = standardize(call, path, sets, V);
  } else if (entry.takes.includes('VI')) {
    weighted = { sets: whiten(call, path, sets, VI) };
  }
  const definition = entry.define({ dims, weighted: !!weighted.w, p: settings.p ?? 2 });
  const scaled = weighted.w && weightsFor(call, path, definition, weighted.w);
  const weights = scaled ? [onPath(path, scaled)] : [];
  const rows = broadcastStacks(
    call,
    prepareRows(call, path, definition, { ...weighted, w: scaled }),
  );
  return { path, metric: toMetric(definition, !!weighted.w), rows, weights };
}
