/** The methods whose distances follow from a recurrence. They are numbers so that `update` is fast. */
export const RECURRENCES = {
  complete: 0,
  average: 1,
  weighted: 2,
  centroid: 3,
  median: 4,
  ward: 5,
} as const;
export type Recurrence = (typeof RECURRENCES)[keyof typeof RECURRENCES];

/** Rounding can take a true zero just below it. */
function root(square: number): number {
  return square < 0 ? 0 : Math.sqrt(square);
}

/**
 * The Lance-Williams formula: the distance from cluster `k` to the union of `x` and `y`, from the
 * distances and sizes before the merge. It is one function, not one for each method, because an engine
 * stops inlining a call once it has seen two targets there.
 */
export function update(
  method: Recurrence,
  kx: number,
  ky: number,
  xy: number,
  xSize: number,
  ySize: number,
  kSize: number,
): number {
  const size = xSize + ySize;
  switch (method) {
    case RECURRENCES.complete:
      return Math.max(kx, ky);
    case RECURRENCES.average:
      return (xSize * kx + ySize * ky) / size;
    case RECURRENCES.weighted:
      return 0.5 * (kx + ky);
    case RECURRENCES.centroid:
      return root((xSize * kx * kx + ySize * ky * ky - (xSize * ySize * xy * xy) / size) / size);
    case RECURRENCES.median:
      return root(0.5 * (kx * kx + ky * ky) - 0.25 * xy * xy);
    case RECURRENCES.ward: {
      const share = 1 / (size + kSize);
      return root(
        (kSize + xSize) * share * kx * kx +
          (kSize + ySize) * share * ky * ky -
          kSize * share * xy * xy,
      );
    }
  }
}
