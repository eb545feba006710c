// How many values of an unsorted row lie below, and up to, each of some limits.
#pragma once

#include "select.h"

namespace tensorstats {

/// Finds a value's class among distinct limits: 2 i below limit i, and 2 i + 1 at it. An even grid
/// over the limits answers for most values, since most of its cells hold no limit.
template <class T>
class Classes {
 public:
  explicit Classes(std::vector<T> limits) : limits_(std::move(limits)) {
    const auto isFinite = [](T limit) { return std::isfinite(limit); };
    const auto first = std::find_if(limits_.begin(), limits_.end(), isFinite);
    const auto last = std::find_if(limits_.rbegin(), limits_.rend(), isFinite);
    cells_ = std::min<size_t>(kCellsToALimit * (limits_.size() + 1), 1 << 16);
    if (first != limits_.end() && std::isnormal(T(cells_ - 3) / (*last - *first))) {
      origin_ = *first;
      scale_ = T(cells_ - 3) / (*last - *first);
    }
    firstLimits_.assign(cells_ + 2, 0);
    for (const T limit : limits_) {
      firstLimits_[cellOf(limit) + 1]++;
    }
    for (size_t cell = 0; cell <= cells_; cell++) {
      firstLimits_[cell + 1] += firstLimits_[cell];
    }
  }

  size_t classCount() const { return 2 * limits_.size() + 1; }

  size_t classOf(T value) const { return classIn(cellOf(value), value); }

  void count(const T* values, size_t length, std::vector<uint32_t>& counts) const {
    // Neighbours count in different tables, so that neither waits for the other's increment.
    constexpr size_t kTables = 2;
    constexpr size_t kBatch = 256;
    std::vector<uint32_t> tables(kTables * classCount());
    for (size_t start = 0; start < length; start += kBatch) {
      const size_t size = std::min(kBatch, length - start);
      int32_t cells[kBatch];
      for (size_t i = 0; i < size; i++) {
        cells[i] = cellOf(values[start + i]);
      }
      for (size_t i = 0; i < size; i++) {
        tables[classIn(cells[i], values[start + i]) * kTables + i % kTables]++;
      }
    }
    counts.resize(classCount());
    for (size_t at = 0; at < tables.size(); at++) {
      counts[at / kTables] += tables[at];
    }
  }

 private:
  static constexpr size_t kCellsToALimit = 128;

  /// It never decreases as the value grows. NaN is in a last cell of its own.
  INLINED int32_t cellOf(T value) const {
    const T place = (value - origin_) * scale_ + 1;
    return int32_t(lesser(T(int(cells_)), greater(lesser(place, T(int(cells_ - 1))), T(0))));
  }

  INLINED size_t classIn(size_t cell, T value) const {
    const size_t first = firstLimits_[cell];
    const size_t end = firstLimits_[cell + 1];
    if (__builtin_expect(first == end, true)) {
      return 2 * first;
    }
    const size_t below =
        std::lower_bound(&limits_[first], limits_.data() + end, value) - limits_.data();
    return 2 * below + (below < end && limits_[below] == value);
  }

  std::vector<T> limits_;
  size_t cells_;
  T origin_ = 0;
  T scale_ = 1;
  /// For each cell, how many limits lie in earlier ones.
  std::vector<uint32_t> firstLimits_;
};

/// The target has the counts below each limit, and then those up to each. A limit of NaN counts
/// none.
template <class T>
void tally(const Matrix<T>& values, const Matrix<T>& limits, const Matrix<T>& target) {
  parallelFor(target.rows, [&](size_t row) {
    std::vector<T> distinct;
    for (size_t col = 0; col < limits.cols; col++) {
      if (const T limit = limits.at(row, col); !std::isnan(limit)) {
        distinct.push_back(limit);
      }
    }
    std::sort(distinct.begin(), distinct.end());
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    const Classes<T> classes(std::move(distinct));

    Buffer<T> copy;
    const T* const given = adjacentRow(values, row, copy);
    PerThread<std::vector<uint32_t>> parts;
    const size_t block = std::max(kLightBlock, 16 * limits.cols);
    parallelBlocks(values.cols, block, [&](size_t start, size_t end) {
      classes.count(given + start, end - start, parts.get());
    });
    std::vector<size_t> before(classes.classCount() + 1);
    for (size_t i = 0; i < classes.classCount(); i++) {
      before[i + 1] = before[i];
      parts.forEach([&](const std::vector<uint32_t>& counts) { before[i + 1] += counts[i]; });
    }
    for (size_t col = 0; col < limits.cols; col++) {
      const T limit = limits.at(row, col);
      const size_t own = classes.classOf(limit);
      target.at(row, col) = std::isnan(limit) ? 0 : T(before[own]);
      target.at(row, limits.cols + col) = std::isnan(limit) ? 0 : T(before[own + 1]);
    }
  });
}

}  // namespace tensorstats
