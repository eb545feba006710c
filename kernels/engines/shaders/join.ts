import { MAX_OPERANDS } from '#kernels/contracts/reads.js';
import type { Layout } from '#kernels/storage.js';
import type { Device } from './device.js';
import { bindViews, lines, locate, type View } from './view.js';

/** Source of `joined(row, col)`, which reads the first `count` views as if they lay side by side. */
function readJoined(count: number): string {
  const views = [...Array(count).keys()];
  return `
    fn joined(row: i32, col: i32) -> f32 {
      var rest: i32 = col;
      ${lines(
        views.slice(0, -1),
        (i) => `
          if (rest < uniforms.cols${i}) { return at${i}(start${i}(row), rest); }
          rest -= uniforms.cols${i};`,
      )}
      return at${count - 1}(start${count - 1}(row), rest);
    }`;
}

function copyParts(device: Device, parts: readonly View[], { rows, cols, inner }: Layout): View {
  // Unused inputs repeat the first, so that one shader joins any number of parts.
  const count = parts.length > 1 ? MAX_OPERANDS : 1;
  const views = Array.from({ length: count }, (_, i) => parts[i] ?? parts[0]);
  const tensor = device.run({
    ...bindViews(views, { cols, inner }, readJoined(count)),
    invocations: rows * cols,
    body: `${locate('index')} return joined(row, col);`,
  });
  return { tensor, rows, cols, inner };
}

/** Makes one view of columns that already lie side by side, as the results of one reduction do. */
function mergeNeighbours(parts: readonly View[]): View[] {
  const merged: View[] = [];
  for (const part of parts) {
    const last = merged[merged.length - 1] as View | undefined;
    if (
      last?.tensor === part.tensor &&
      part.pitch &&
      part.offset === (last.offset ?? 0) + last.cols
    ) {
      merged[merged.length - 1] = { ...last, cols: last.cols + part.cols };
    } else {
      merged.push(part);
    }
  }
  return merged;
}

/** Copies matrices side by side into a new one. */
export function join(device: Device, given: readonly View[], target: Layout): View {
  const parts = mergeNeighbours(given);
  if (parts.length <= MAX_OPERANDS) {
    return copyParts(device, parts, target);
  }
  const groups: View[] = [];
  const count = Math.ceil(parts.length / MAX_OPERANDS);
  for (let group = 0; group < count; group++) {
    const [start, end] = [group, group + 1].map((i) => Math.floor((i * parts.length) / count));
    const members = parts.slice(start, end);
    const cols = members.reduce((total, part) => total + part.cols, 0);
    groups.push(copyParts(device, members, { rows: target.rows, cols, inner: 1 }));
  }
  const joined = join(device, groups, target);
  groups.forEach(({ tensor }) => device.dispose(tensor));
  return joined;
}
