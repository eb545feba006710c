// The Lance-Williams formulas of kernels/contracts/recurrences.ts, to the same bits.
#pragma once

#include "simd.h"

namespace tensorstats {

enum class Recurrence { complete, average, weighted, centroid, median, ward, count };

/// The distance from cluster `k` to the union of `x` and `y`.
template <class V>
INLINED V update(Recurrence method, V kx, V ky, V xy, V xSize, V ySize, V kSize) {
  using T = LaneOf<V>;
  const auto root = [](V square) { return squareRoot(greater(square, V{})); };
  const V size = xSize + ySize;
  switch (method) {
    case Recurrence::complete:
      return greater(kx, ky);
    case Recurrence::average:
      return (xSize * kx + ySize * ky) / size;
    case Recurrence::weighted:
      return (kx + ky) * T(0.5);
    case Recurrence::centroid:
      return root((xSize * kx * kx + ySize * ky * ky - xSize * ySize * xy * xy / size) / size);
    case Recurrence::median:
      return root(T(0.5) * (kx * kx + ky * ky) - T(0.25) * xy * xy);
    default:
      const V share = 1 / (size + kSize);
      return root((kSize + xSize) * share * kx * kx + (kSize + ySize) * share * ky * ky -
                  kSize * share * xy * xy);
  }
}

}  // namespace tensorstats
