import type { Call } from '#core/call.js';
import { publishHost } from '#core/evaluate.js';
import type { HostArray } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import type { Progress, Steps } from '#core/progress.js';
import { rearrange } from '#core/rearrange.js';

/** The values to work through between two reports of progress. */
const STEP_VALUES = 2 ** 16;

/** An array whose last axis has length 1, as users get it: without that axis. */
export function publishColumn({ data, shape }: HostArray): number | NDArray {
  return publishHost({ data, shape: shape.slice(0, -1) });
}

export function lastAxisFirst(call: Call, array: HostArray): NDArray {
  const axes = [...array.shape.keys()];
  const order = [...axes.slice(-1), ...axes.slice(0, -1)];
  const { data, shape } = call.guard(() => rearrange(array, array.shape, order) as HostArray);
  return new NDArray(data, shape);
}

/** Visits `rows` rows that cost about `width` each, and lets the event loop run meanwhile. */
export function forEachRow(
  progress: Progress,
  rows: number,
  width: number,
  visit: (row: number) => void,
): Promise<void> {
  const step = Math.ceil(STEP_VALUES / width);
  function* steps(): Steps<void> {
    for (let row = 0; row < rows; row++) {
      visit(row);
      if ((row + 1) % step === 0) {
        yield (row + 1) / rows;
      }
    }
  }
  return progress.run(steps());
}
