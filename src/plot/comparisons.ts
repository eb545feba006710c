// Reads the result of a test, or bare intervals, as the rows of `plot.intervals`.
import { show, type Call } from '#core/call.js';
import { toHostArray } from '#core/input.js';
import { sameShape, showShape, type Shape } from '#core/shape.js';
import type { Data } from '#core/types.js';
import { readLabels, type Labels } from '../hierarchy/tree/labels.js';

/** The ends of one interval, of a list of them, or of a square matrix of them for pairs of groups. */
export interface IntervalEnds {
  readonly low: Data;
  readonly high: Data;
}

/** What `plot.intervals` needs of the result of `stats.dunnett` or `stats.tukeyHsd`. */
export interface ComparisonResult {
  readonly statistic: Data;
  readonly pvalue: Data;
  /** The differences of the means, where `statistic` is not a matrix of them. */
  readonly difference?: Data;
  confidenceInterval(options: { confidenceLevel: number }): IntervalEnds;
}

/** One row of the plot. What is not known is NaN. */
export interface Comparison {
  readonly label: string;
  readonly low: number;
  readonly high: number;
  readonly estimate: number;
  readonly pvalue: number;
}

interface Naming {
  labels: Labels | null;
  controlLabel: string | undefined;
}

export function isTestResult(value: unknown): value is ComparisonResult {
  return typeof (value as Partial<ComparisonResult> | null)?.confidenceInterval === 'function';
}

function readEnds(call: Call, value: unknown): IntervalEnds {
  if (typeof value !== 'object' || value === null || !('low' in value && 'high' in value)) {
    throw call.error(
      `result must be the result of dunnett or tukeyHsd, or { low, high }, but is ${show(value)}`,
    );
  }
  return value as IntervalEnds;
}

/** The label of each comparison, with its offset in the arrays. */
function listRows(call: Call, shape: Shape, { labels, controlLabel }: Naming): [string, number][] {
  const [count = 1] = shape;
  const isPairs = shape.length === 2 && shape[1] === count && count >= 2;
  if (!isPairs && (shape.length > 1 || count === 0)) {
    throw call.error(
      `low must have shape [], [k] or, for pairs of groups, [k, k], but has shape ${showShape(shape)}`,
    );
  }
  const names = readLabels(call, 'labels', labels, count).map((name) =>
    labels ? name : `Group ${name}`,
  );
  if (isPairs) {
    return names.flatMap((first, i) =>
      names
        .slice(i + 1)
        .map((second, j): [string, number] => [`${first} − ${second}`, i * count + i + 1 + j]),
    );
  }
  return names.map((name, i) => [controlLabel ? `${name} − ${controlLabel}` : name, i]);
}

export function readComparisons(
  call: Call,
  result: unknown,
  confidenceLevel: number,
  naming: Naming,
): Comparison[] {
  const test = isTestResult(result) ? result : undefined;
  const ends = readEnds(call, test ? test.confidenceInterval({ confidenceLevel }) : result);
  const { data: low, shape } = toHostArray(call, 'low', ends.low);
  function field(name: string, value: unknown): Float64Array {
    const array = toHostArray(call, name, value);
    if (!sameShape(array.shape, shape)) {
      throw call.error(
        `${name} must have the shape of low, ${showShape(shape)}, but has ${showShape(array.shape)}`,
      );
    }
    return array.data;
  }
  const high = field('high', ends.high);
  const pvalues = test && field('pvalue', test.pvalue);
  const source = shape.length === 2 ? 'statistic' : 'difference';
  const estimates = test?.[source] === undefined ? undefined : field(source, test[source]);
  const controlLabel = naming.controlLabel ?? (test?.difference === undefined ? '' : 'control');

  return listRows(call, shape, { ...naming, controlLabel }).map(([label, at]) => {
    if (low[at] > high[at]) {
      throw call.error(
        `low must not exceed high, but ${show(label)} runs from ${low[at]} to ${high[at]}`,
      );
    }
    return {
      label,
      low: low[at],
      high: high[at],
      estimate: estimates?.[at] ?? NaN,
      pvalue: pvalues?.[at] ?? NaN,
    };
  });
}
