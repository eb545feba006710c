// The row operations that put values in order. NaN comes last.
#pragma once

#include <atomic>

#include "matrix.h"
#include "quicksort.h"

namespace tensorstats {

/// Values to a task, for work that costs a few cycles for each.
constexpr size_t kLightBlock = 1 << 16;

template <class T>
void sortRow(const T* from, size_t length, T* to) {
  std::atomic<size_t> nans{0};
  parallelBlocks(length, kLightBlock, [&nans, from, to](size_t start, size_t end) {
    size_t count = 0;
    for (size_t at = start; at < end; at++) {
      const T value = from[at];
      count += std::isnan(value);
      to[at] = lesser(kInfinity<T>, value);
    }
    nans += count;
  });
  Quicksort<T>::sort(to, length);
  std::fill(to + length - nans, to + length, kNaN<T>);
}

template <class T>
void sortSideBySide(const Matrix<T>& values, const Matrix<T>& sorted) {
  const size_t cols = values.cols;
  const Buffer<Vec<T>> vectors(networkSize(cols));
  for (size_t row = 0; row < sorted.rows; row += kLanes<T>) {
    Vec<T> numbers{};
    for (size_t col = 0; col < cols; col++) {
      const T* const at = &values.at(row, col);
      Vec<T> vector{};
      if (size_t(values.end - at) >= kLanes<T>) {
        vector = load(at);
      } else {
        std::memcpy(&vector, at, (values.end - at) * sizeof(T));
      }
      numbers = vector == vector ? numbers + 1 : numbers;
      vectors[col] = lesser(splat(kInfinity<T>), vector);
    }
    sortLanes(vectors.data(), cols);
    for (size_t col = 0; col < cols; col++) {
      const Vec<T> vector = T(int(col)) < numbers ? vectors[col] : splat(kNaN<T>);
      storeFirst(&sorted.at(row, col), vector, sorted.rows - row);
    }
  }
}

template <class T>
void sort(const Matrix<T>& values, const Matrix<T>& sorted) {
  if (sorted.colStep > 1) {
    return sortSideBySide(values, sorted);
  }
  parallelFor(sorted.rows,
              [&](size_t row) { sortRow(values.row(row), values.cols, sorted.row(row)); });
}

/// Bits that are in the order of the number when read as an unsigned integer.
inline uint64_t orderedBits(double value) {
  value = std::isnan(value) ? kNaN<double> : value + 0.0;
  int64_t bits;
  std::memcpy(&bits, &value, sizeof bits);
  return bits ^ ((bits >> 63) | std::numeric_limits<int64_t>::min());
}

/// A stable argsort, as a plain sort of tags: each has the leading bits of a key, and its column.
class Tags {
 public:
  explicit Tags(size_t cols) : cols_(cols), keys_(cols), tags_(cols) {
    while (size_t{1} << columnBits_ < cols) {
      columnBits_++;
    }
  }

  template <class T>
  void sortRow(const Matrix<T>& values, const Matrix<T>& order, size_t row) {
    for (size_t col = 0; col < cols_; col++) {
      keys_[col] = orderedBits(values.at(row, col));
      tags_[col] = toTag(col);
    }
    sortRun(0, cols_);
    for (size_t col = 0; col < cols_; col++) {
      order.at(row, col) = T(int(columnAt(col)));
    }
  }

 private:
  /// With this added, 62 bits make a positive normal number, and those are in the order of their
  /// bits.
  static constexpr uint64_t kNormal = uint64_t{1} << 52;
  static constexpr int kTagBits = 62;
  static constexpr size_t kShortRun = 128;

  static double toTag(uint64_t bits) {
    double tag;
    bits += kNormal;
    std::memcpy(&tag, &bits, sizeof tag);
    return tag;
  }

  uint64_t bitsAt(size_t place) const {
    uint64_t bits;
    std::memcpy(&bits, &tags_[place], sizeof bits);
    return bits - kNormal;
  }

  size_t columnAt(size_t place) const { return bitsAt(place) & ((size_t{1} << columnBits_) - 1); }

  /// Sorts by as many bits as fit of those in which the keys differ, and then by the rest.
  void sortRun(size_t start, size_t end) {
    uint64_t low = ~uint64_t{0};
    uint64_t high = 0;
    for (size_t place = start; place < end; place++) {
      low = std::min(low, keys_[columnAt(place)]);
      high = std::max(high, keys_[columnAt(place)]);
    }
    if (low == high) {
      return;
    }
    const int dropped = std::max(0, 64 - __builtin_clzll(high - low) + columnBits_ - kTagBits);
    for (size_t place = start; place < end; place++) {
      const size_t col = columnAt(place);
      tags_[place] = toTag((keys_[col] - low) >> dropped << columnBits_ | col);
    }
    if (end - start <= kShortRun) {
      std::sort(&tags_[start], &tags_[end]);
    } else {
      Quicksort<double>::sort(&tags_[start], end - start);
    }
    for (size_t first = start, next; dropped > 0 && first < end; first = next) {
      const uint64_t leading = bitsAt(first) >> columnBits_;
      for (next = first + 1; next < end && bitsAt(next) >> columnBits_ == leading;) {
        next++;
      }
      if (next - first > 1) {
        sortRun(first, next);
      }
    }
  }

  size_t cols_;
  int columnBits_ = 0;
  Buffer<uint64_t> keys_;
  Buffer<double> tags_;
};

template <class T>
void argsort(const Matrix<T>& values, const Matrix<T>& order) {
  PerThread<Tags> tags;
  parallelFor(order.rows, [&](size_t row) { tags.get(order.cols).sortRow(values, order, row); });
}

}  // namespace tensorstats
