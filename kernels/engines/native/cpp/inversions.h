#pragma once

#include "lookups.h"

namespace tensorstats {

/// Counts values from 0 to `range - 1` in a tree of their hexadecimal digits. For each last digit,
/// a node holds how many of the values under it have a greater one, so no step needs a branch.
class GreaterCounts {
 public:
  explicit GreaterCounts(size_t range) {
    size_t size = 0;
    for (size_t rest = range; rest > 1; rest = ceilDiv(rest, kBase)) {
      starts_.push_back(size);
      size += roundUp(rest, kBase);
    }
    std::fill_n(counts_.reserve(size), size, 0);
  }

  /// Adds a value, and returns how many of the earlier ones are greater.
  INLINED uint32_t add(size_t value) const {
    // From place `kBase - digit` on, this has a 1 for each lesser digit.
    static constexpr uint32_t kSteps[2 * kBase] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    uint32_t greater = 0;
    for (const size_t start : starts_) {
      const size_t digit = value % kBase;
      uint32_t* const node = counts_.data() + start + value - digit;
      greater += node[digit];
      UNROLLED for (size_t at = 0; at < kBase; at += kLanes<uint32_t>) {
        store(node + at, load(node + at) + load(kSteps + kBase - digit + at));
      }
      value /= kBase;
    }
    return greater;
  }

 private:
  static constexpr size_t kBase = 16;

  /// Of each level, from the last digit to the first.
  std::vector<size_t> starts_;
  Buffer<uint32_t> counts_;
};

template <class T>
void inversions(const Matrix<T>& values, const Matrix<T>& target) {
  parallelFor(target.rows, [&](size_t row) {
    const GreaterCounts counts(target.cols);
    for (size_t col = 0; col < target.cols; col++) {
      target.at(row, col) = T(counts.add(clampedIndex(values.at(row, col), target.cols)));
    }
  });
}

}  // namespace tensorstats
