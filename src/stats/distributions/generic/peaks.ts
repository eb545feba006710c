import type { RealFunction } from '#core/roots.js';
import { mergeGrids, scanGrid } from '../../../integrate/grid.js';
import { peaksOn } from '../../../optimize/methods/peaks.js';

const MOST_PEAKS = 64;

/** The local maxima of a density that a scan of the given relative spacing finds, highest first. */
export function findPeaks(
  logDensity: RealFunction,
  low: number,
  high: number,
  discrete: boolean,
  spacing = 0.02,
): number[] {
  const points = scanGrid(low, high, spacing);
  if (!discrete) {
    return peaksOn(logDensity, points, MOST_PEAKS);
  }
  const counts = mergeGrids(
    [points.map(Math.round), Float64Array.of(low, high)],
    low - 1,
    high + 1,
  );
  return peaksOn((x) => logDensity(Math.round(x)), counts, MOST_PEAKS).map(Math.round);
}
