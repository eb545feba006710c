/**
 * The Lance-Williams formula of a method: the distance from cluster `k` to the union of `x` and `y`,
 * from the distances and sizes before the merge.
 */
export type Update = (
  kx: number,
  ky: number,
  xy: number,
  xSize: number,
  ySize: number,
  kSize: number,
) => number;

/** Rounding can take a true zero just below it. */
function root(square: number): number {
  return square < 0 ? 0 : Math.sqrt(square);
}

export const UPDATES = {
  complete: (kx, ky) => Math.max(kx, ky),
  average: (kx, ky, _xy, xSize, ySize) => (xSize * kx + ySize * ky) / (xSize + ySize),
  weighted: (kx, ky) => 0.5 * (kx + ky),
  centroid: (kx, ky, xy, xSize, ySize) => {
    const size = xSize + ySize;
    return root((xSize * kx * kx + ySize * ky * ky - (xSize * ySize * xy * xy) / size) / size);
  },
  median: (kx, ky, xy) => root(0.5 * (kx * kx + ky * ky) - 0.25 * xy * xy),
  ward: (kx, ky, xy, xSize, ySize, kSize) => {
    const share = 1 / (xSize + ySize + kSize);
    return root(
      (kSize + xSize) * share * kx * kx +
        (kSize + ySize) * share * ky * ky -
        kSize * share * xy * xy,
    );
  },
} satisfies Record<string, Update>;
