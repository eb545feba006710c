import * as tf from '@tensorflow/tfjs-core';
import { labelSumsSize } from '#kernels/contracts/labels.js';
import { columns, input, where, type Expr } from '#kernels/formula/expr.js';
import { labelSumsKernel } from '#kernels/ops/labels.js';
import type { Call } from '#core/call.js';
import { evaluate, pathOf, toFloat64, type Path } from '#core/evaluate.js';
import { isTensor, type Input } from '#core/input.js';
import { applyKernel, onPath, tidyFor } from '#core/kernel.js';
import type { Progress } from '#core/progress.js';
import { lastAxisRows } from '#core/rearrange.js';
import type { Clusters } from './clusters.js';

/** The distances among observations, a few columns of their matrix at a time. */
export interface Strips {
  readonly path: Path;
  /** How many columns to take at once. */
  readonly width: number;
  /** A new matrix, with a column for each observation from `start` up to `end`. */
  compute(start: number, end: number): Input;
}

/** Some metrics put an observation at a distance from itself, or at NaN, which must not count. */
function clearDiagonal(call: Call, strip: Input, start: number): Input {
  const [n, width] = strip.shape;
  if (!isTensor(strip)) {
    for (let col = 0; col < width; col++) {
      strip.data[(start + col) * width + col] = 0;
    }
    return strip;
  }
  const ownColumns = new Float64Array(n).map((_, row) => row - start);
  const own = lastAxisRows({ data: ownColumns, shape: [n, 1] });
  const expr = where(columns(width).eq(own), 0, lastAxisRows(strip));
  return evaluate(call, 'tensor', n, [{ expr, shape: strip.shape }])[0];
}

/** From the mean distances to each cluster, a row for each observation; NaN if any is not finite. */
function widthOf(means: Expr, label: Expr, size: Expr): Expr {
  const within = means.take(label).mul(size).div(size.sub(1));
  const between = where(columns(means.cols).eq(label), Infinity, means).min();
  const larger = within.atLeast(between);
  const width = where(size.gt(1).and(larger.gt(0)), between.sub(within).div(larger), 0);
  return where(means.sum().isFinite(), width, NaN);
}

/** The silhouette width of each observation. Only the widths come off the device. */
export async function silhouetteWidths(
  call: Call,
  strips: Strips,
  { labels, order, sizes }: Clusters,
  progress: Progress,
): Promise<Float64Array> {
  const [n] = labels.shape;
  const grouping = [labels, order].map((array) => onPath(strips.path, array));

  function measure(start: number, end: number): Input {
    const job = { rows: n, cols: end - start, labelCount: sizes.length };
    const strip = clearDiagonal(call, strips.compute(start, end), start);
    const sums = applyKernel(
      call,
      labelSumsKernel,
      job,
      [strip, ...grouping],
      [labelSumsSize(job)],
    );
    // The means lead the kernel's output, with a column for each observation.
    const means = input({
      rows: job.cols,
      cols: job.labelCount,
      inner: job.cols,
      load: () => (isTensor(sums) ? sums : sums.data),
    });
    const own = labels.data.subarray(start, end);
    const [label, size] = [own, own.map((cluster) => sizes[cluster])].map((data) =>
      lastAxisRows({ data, shape: [job.cols, 1] }),
    );
    const target = { expr: widthOf(means, label, size), shape: [job.cols] };
    return evaluate(call, pathOf([sums]), job.cols, [target])[0];
  }

  const widths = new Float64Array(n);
  try {
    for (let start = 0; start < n; start += strips.width) {
      const end = Math.min(start + strips.width, n);
      const part = await toFloat64(
        call,
        tidyFor(grouping, () => measure(start, end)),
      );
      const bad = part.findIndex(Number.isNaN);
      if (bad >= 0) {
        throw call.error(
          `distances must be finite, but one from observation ${start + bad} is not`,
        );
      }
      widths.set(part, start);
      await progress.report(end / n);
    }
  } finally {
    tf.dispose(grouping.filter(isTensor));
  }
  return widths;
}
