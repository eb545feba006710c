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

/** A list of intervals, one for each group against a control, or a matrix for the pairs of groups. */
type Layout = 'list' | 'control' | 'pairs';

/** Allows for ends that were rounded apart. */
const MIRROR_SLACK = 1e-6;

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

/** `dunnett` and `tukeyHsd` say what they compare, in a hidden field. A copy of their fields does not. */
function declaredLayout(test: ComparisonResult | undefined): Layout | undefined {
  const { compares } = (test ?? {}) as { compares?: Layout };
  return compares ?? (test?.difference === undefined ? undefined : 'control');
}

/** Whether each interval below the diagonal is blank, or the one above it for the pair reversed. */
function isMirrored(low: Float64Array, high: Float64Array, count: number): boolean {
  const mirrors = (a: number, b: number): boolean =>
    a === -b || Math.abs(a / b + 1) <= MIRROR_SLACK;
  return low.every((_, at) => {
    const [row, col] = [Math.floor(at / count), at % count];
    const above = col * count + row;
    const isBlank = !low[at] && !high[at];
    return (
      row <= col || isBlank || (mirrors(low[at], high[above]) && mirrors(high[at], low[above]))
    );
  });
}

function checkOneSlice(call: Call, shape: Shape, layout: Layout): void {
  const own = layout === 'pairs' ? 2 : 1;
  if (shape.length > own) {
    throw call.error(
      `result must be of one slice, but has slices of shape ${showShape(shape.slice(own))}; ` +
        'run the test on the slice to draw',
    );
  }
}

/** The layout of intervals that do not declare one. */
function inferLayout(call: Call, shape: Shape, low: Float64Array, high: Float64Array): Layout {
  const [count = 1] = shape;
  if (shape.length <= 1 && count > 0) {
    return 'list';
  }
  if (shape.length !== 2 || shape[1] !== count || count < 2) {
    throw call.error(
      `low must have shape [], [k] or, for pairs of groups, [k, k], but has shape ${showShape(shape)}`,
    );
  }
  if (!isMirrored(low, high, count)) {
    throw call.error(
      `intervals of shape ${showShape(shape)} must be for pairs of groups, with [j, i] blank or ` +
        'the negative of [i, j]; of a batch of tests, draw one row or column',
    );
  }
  return 'pairs';
}

/** The label of each comparison, with its offset in the arrays. */
function listRows(
  call: Call,
  count: number,
  layout: Layout,
  { labels, controlLabel }: Naming,
): [string, number][] {
  const names = readLabels(call, 'labels', labels, count).map((name) =>
    labels ? name : `Group ${name}`,
  );
  if (layout === 'pairs') {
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
  const layout = declaredLayout(test) ?? inferLayout(call, shape, low, high);
  checkOneSlice(call, shape, layout);
  const source = layout === 'pairs' ? 'statistic' : 'difference';
  const estimates = test?.[source] === undefined ? undefined : field(source, test[source]);
  const controlLabel = naming.controlLabel ?? (layout === 'control' ? 'control' : '');

  return listRows(call, shape[0] ?? 1, layout, { ...naming, controlLabel }).map(([label, at]) => {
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
