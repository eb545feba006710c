// A few order statistics of a long row, without sorting it. As in Floyd and Rivest (1975), a sample
// brackets each one, and only the values within a bracket are kept.
#pragma once

#include <cmath>

#include "lookups.h"
#include "sort.h"

namespace tensorstats {

template <class T>
class Selection {
 public:
  Selection(const T* values, size_t length) : values_(values), length_(length) {}

  /// Sets the entries that a sorted row would have at `ranks`, which ascend. It fails if the sample
  /// misleads, or if sorting would be faster.
  bool find(const std::vector<size_t>& ranks, std::vector<T>& found) const {
    const std::vector<T> sample = sortedSample();
    // A rank's place in the sample has a standard deviation of at most half the root of its size.
    const double margin = 2 * std::sqrt(sample.size()) + 1;
    const auto placeOf = [&](size_t i) { return double(ranks[i]) * sample.size() / length_; };
    std::vector<size_t> starts;
    for (size_t i = 0; i < ranks.size(); i++) {
      if (i == 0 || placeOf(i) - placeOf(i - 1) > 2 * margin) {
        starts.push_back(i);
      }
    }
    if (starts.size() > kMaxBrackets) {
      return false;
    }
    starts.push_back(ranks.size());
    for (size_t bracket = 0; bracket + 1 < starts.size(); bracket++) {
      const double from = placeOf(starts[bracket]) - margin;
      const double to = placeOf(starts[bracket + 1] - 1) + margin;
      const T low = from < 0 ? -kInfinity<T> : sample[size_t(from)];
      const T high = to >= sample.size() ? kInfinity<T> : sample[size_t(to)];
      const Census census = count(low, high);
      for (size_t i = starts[bracket]; i < starts[bracket + 1]; i++) {
        const size_t rank = ranks[i];
        if (rank < census.belowLow || (rank >= census.upToHigh && high < kInfinity<T>)) {
          return false;
        }
        found[i] = rank < census.upToLow ? low
                   : rank < census.upToLow + census.within.size()
                       ? census.within[rank - census.upToLow]
                   : rank < census.upToHigh ? high
                                            : kNaN<T>;
      }
    }
    return true;
  }

 private:
  static constexpr size_t kMaxBrackets = 8;

  struct Census {
    size_t belowLow = 0;
    size_t upToLow = 0;
    size_t upToHigh = 0;
    /// Those strictly between, so that ties at either end take no room.
    std::vector<T> within;
  };

  std::vector<T> sortedSample() const {
    std::vector<T> sample(size_t(std::pow(length_, 2.0 / 3) / 2) + 1);
    uint64_t state = 0;
    for (T& value : sample) {
      state += 0x9e3779b97f4a7c15;
      const uint64_t mixed = (state ^ (state >> 31)) * 0xbf58476d1ce4e5b9;
      value = lesser(kInfinity<T>, values_[(mixed >> 32) * length_ >> 32]);
    }
    Quicksort<T>::sort(sample.data(), sample.size());
    return sample;
  }

  Census countBlock(size_t start, size_t end, T low, T high, T* kept) const {
    size_t belowLow = 0, upToLow = 0, upToHigh = 0, within = 0;
    const auto visit = [&](Vec<T> vector) {
      const unsigned isUpToLow = lanesWhere<Order::lessOrEqual>(vector, splat(low));
      belowLow += __builtin_popcount(lanesWhere<Order::less>(vector, splat(low)));
      upToLow += __builtin_popcount(isUpToLow);
      upToHigh += __builtin_popcount(lanesWhere<Order::lessOrEqual>(vector, splat(high)));
      within += compress(kept + within, vector,
                         lanesWhere<Order::less>(vector, splat(high)) & ~isUpToLow);
    };
    for (; start + kLanes<T> <= end; start += kLanes<T>) {
      visit(load(values_ + start));
    }
    Vec<T> last = splat(kNaN<T>);
    std::memcpy(&last, values_ + start, (end - start) * sizeof(T));
    visit(last);
    return {belowLow, upToLow, upToHigh, {kept, kept + within}};
  }

  Census count(T low, T high) const {
    std::vector<Census> parts(ceilDiv(length_, kLightBlock));
    PerThread<Buffer<T>> kept;
    parallelBlocks(length_, kLightBlock, [&](size_t start, size_t end) {
      parts[start / kLightBlock] = countBlock(start, end, low, high, kept.get(kLightBlock).data());
    });
    Census total;
    for (const Census& part : parts) {
      total.belowLow += part.belowLow;
      total.upToLow += part.upToLow;
      total.upToHigh += part.upToHigh;
      total.within.insert(total.within.end(), part.within.begin(), part.within.end());
    }
    Quicksort<T>::sort(total.within.data(), total.within.size());
    return total;
  }

  const T* values_;
  size_t length_;
};

/// The values of a row in one piece, which may need a copy.
template <class T>
const T* adjacentRow(const Matrix<T>& values, size_t row, Buffer<T>& copy) {
  if (values.colStep <= 1) {
    return values.row(row);
  }
  transpose(values.row(row), values.colStep, values.cols, 1, copy.reserve(values.cols), 0);
  return copy.data();
}

template <class T>
void select(const Matrix<T>& values, const Matrix<T>& wanted, const Matrix<T>& target) {
  const size_t length = values.cols;
  parallelFor(target.rows, [&](size_t row) {
    std::vector<size_t> ranks;
    for (size_t col = 0; col < target.cols; col++) {
      ranks.push_back(clampedIndex(wanted.at(row, col), length));
    }
    const std::vector<size_t> asked = ranks;
    std::sort(ranks.begin(), ranks.end());
    std::vector<T> found(ranks.size());
    Buffer<T> copy;
    const T* const given = adjacentRow(values, row, copy);
    if (!Selection<T>(given, length).find(ranks, found)) {
      const Buffer<T> sorted(length);
      sortRow(given, length, sorted.data());
      std::transform(ranks.begin(), ranks.end(), found.begin(),
                     [&](size_t i) { return sorted[i]; });
    }
    for (size_t col = 0; col < target.cols; col++) {
      const size_t place = std::lower_bound(ranks.begin(), ranks.end(), asked[col]) - ranks.begin();
      target.at(row, col) = std::isnan(wanted.at(row, col)) ? kNaN<T> : found[place];
    }
  });
}

}  // namespace tensorstats
