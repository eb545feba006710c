// One sweep over some rows of a triangle of distances, for the merge rounds of linkage: it merges
// pairs of clusters, drops the merged ones' columns, and finds nearest neighbours. A row shrinks
// where it lies, so all rows can be swept at once. See `Triangle` in kernels/contracts/triangle.ts.
#pragma once

#include "pool.h"
#include "recurrences.h"
#include "request.h"

namespace tensorstats {

template <class T>
class TriangleSweep {
 public:
  explicit TriangleSweep(Request& request)
      : size_(request.integer()),
        n_(request.integer(1, 1 << 17)),
        start_(request.integer(0, n_)),
        end_(request.integer(start_, n_)),
        method_(request.choice<Recurrence>()),
        data_(request.output<T>(size_)),
        least_(request.output<T>(n_)),
        nearest_(request.output<int32_t>(n_)),
        allFinite_(request.output<int32_t>(1)) {
    readRows(request);
    readPairs(request);
  }

  void run() {
    PerThread<Findings> findings;
    const size_t block = std::max<size_t>(16, (1 << 17) / n_);
    parallelBlocks(end_ - start_, block, [&](size_t from, size_t to) {
      Findings& own = findings.get(*this);
      for (size_t row = start_ + from; row < start_ + to; row++) {
        if (isKept_[row] != 0) {
          if (!x_.empty()) {
            merge(row);
            compact(row);
          }
          search(row, own);
        }
      }
    });
    *allFinite_ = 1;
    findings.forEach([&](const Findings& found) {
      *allFinite_ &= found.allFinite;
      for (size_t i = 0; i < n_; i++) {
        if (std::pair(found.least[i], found.nearest[i]) < std::pair(least_[i], nearest_[i])) {
          least_[i] = found.least[i];
          nearest_[i] = found.nearest[i];
        }
      }
    });
  }

 private:
  using V = Vec<T>;

  /// A thread meets each cluster's candidates in ascending order, so the lowest wins among equals.
  struct Findings {
    explicit Findings(const TriangleSweep& sweep)
        : least(sweep.least_, sweep.least_ + sweep.n_),
          nearest(sweep.nearest_, sweep.nearest_ + sweep.n_) {}

    void offer(size_t cluster, size_t other, T distance) {
      if (distance < least[cluster]) {
        least[cluster] = distance;
        nearest[cluster] = int32_t(other);
      }
    }

    std::vector<T> least;
    std::vector<int32_t> nearest;
    bool allFinite = true;
  };

  void readRows(Request& request) {
    const int32_t* const bases = request.input<int32_t>(n_);
    bases_.assign(bases, bases + n_);
    int64_t used = 0;
    for (size_t row = 0; row < n_; row++) {
      require(bases_[row] + int64_t(row) + 1 >= used, "rows of distances overlap");
      used = bases_[row] + int64_t(n_);
    }
    require(used <= int64_t(size_), "the rows do not fit their array");
    const T* const sizes = request.input<T>(n_);
    sizes_.assign(sizes, sizes + n_);
  }

  void readPairs(Request& request) {
    const size_t count = request.integer(0, n_ / 2);
    const int32_t* const x = request.input<int32_t>(count);
    const int32_t* const y = request.input<int32_t>(count);
    const T* const heights = request.input<T>(count);
    x_.assign(x, x + count);
    y_.assign(y, y + count);
    heights_.assign(heights, heights + count);
    newSizes_ = sizes_;
    isKept_.assign(n_, 1);
    for (size_t p = 0; p < count; p++) {
      require(x_[p] < y_[p] && y_[p] < n_ && (p == 0 || y_[p - 1] < y_[p]),
              "pairs are out of order");
      xSizes_.push_back(sizes_[x_[p]]);
      ySizes_.push_back(sizes_[y_[p]]);
      newSizes_[y_[p]] += sizes_[x_[p]];
      isKept_[x_[p]] = 0;
    }
    for (auto* table : {&heights_, &xSizes_, &ySizes_, &newSizes_}) {
      table->resize(table->size() + kLanes<T>, 1);
    }
    places_.assign(n_ + 1, 0);
    for (size_t row = 0; row < n_; row++) {
      places_[row + 1] = places_[row] + (isKept_[row] != 0);
    }
  }

  T& at(size_t row, size_t col) const { return data_[bases_[row] + ptrdiff_t(col)]; }

  /// Two unions get their distance by a merge of columns in the rows of the earlier, and then a
  /// merge of those rows. Row `x` changes only past column `y`, where no other row reads it.
  void merge(size_t row) const {
    const size_t later = std::upper_bound(y_.begin(), y_.end(), row) - y_.begin();
    mergeColumns(row, later);
    if (later > 0 && y_[later - 1] == row) {
      mergeColumns(x_[later - 1], later);
      mergeRows(later - 1);
    }
  }

  /// Replaces, in row `k`, the distances to the `y` of the pairs from `first` on.
  void mergeColumns(size_t k, size_t first) const {
    constexpr size_t kBatch = 256;
    T toX[kBatch] = {};
    T toY[kBatch] = {};
    for (; first < y_.size(); first += kBatch) {
      const size_t count = std::min(kBatch, y_.size() - first);
      for (size_t i = 0; i < count; i++) {
        const size_t x = x_[first + i];
        toX[i] = at(std::min(k, x), std::max(k, x));
        toY[i] = at(k, y_[first + i]);
      }
      for (size_t i = 0, p = first; i < count; i += kLanes<T>, p += kLanes<T>) {
        store(toY + i, update(method_, load(toX + i), load(toY + i), load(&heights_[p]),
                              load(&xSizes_[p]), load(&ySizes_[p]), splat(sizes_[k])));
      }
      for (size_t i = 0; i < count; i++) {
        at(k, y_[first + i]) = toY[i];
      }
    }
  }

  void mergeRows(size_t p) const {
    const auto merged = [&](V kx, V ky, size_t col) {
      return update(method_, kx, ky, splat(heights_[p]), splat(xSizes_[p]), splat(ySizes_[p]),
                    load(&newSizes_[col]));
    };
    size_t col = y_[p] + 1;
    for (; col + kLanes<T> <= n_; col += kLanes<T>) {
      store(&at(y_[p], col), merged(load(&at(x_[p], col)), load(&at(y_[p], col)), col));
    }
    for (; col < n_; col++) {
      at(y_[p], col) = merged(splat(at(x_[p], col)), splat(at(y_[p], col)), col)[0];
    }
  }

  void compact(size_t row) const {
    const T* from = &at(row, row + 1);
    T* to = &at(row, row + 1);
    const T* isKept = isKept_.data() + row + 1;
    const T* const end = isKept_.data() + n_;
    for (; end - isKept >= ptrdiff_t(kLanes<T>); isKept += kLanes<T>, from += kLanes<T>) {
      to += compress(to, load(from), lanesWhere<Order::less>(V{}, load(isKept)));
    }
    for (; isKept < end; isKept++, from++) {
      *to = *from;
      to += *isKept != 0;
    }
  }

  /// Offers each distance of a compacted row to both its ends.
  void search(size_t row, Findings& findings) const {
    const size_t own = places_[row];
    const size_t count = places_[n_] - own - 1;
    const T* const distances = &at(row, row + 1);
    const T* const bounds = findings.least.data() + own + 1;
    const auto offer = [&](size_t i) {
      findings.offer(own, own + 1 + i, distances[i]);
      findings.offer(own + 1 + i, own, distances[i]);
    };
    // x - x is zero for a finite x, and NaN otherwise.
    V faults{};
    V least = splat(findings.least[own]);
    size_t i = 0;
    for (; i + kLanes<T> <= count; i += kLanes<T>) {
      const V vector = load(distances + i);
      faults += vector - vector;
      unsigned lanes = lanesWhere<Order::less>(vector, greater(least, load(bounds + i)));
      for (; __builtin_expect(lanes, 0); lanes &= lanes - 1) {
        offer(i + __builtin_ctz(lanes));
        least = splat(findings.least[own]);
      }
    }
    for (; i < count; i++) {
      faults += distances[i] - distances[i];
      offer(i);
    }
    findings.allFinite &= lanesWhere<Order::equal>(faults, V{}) == (1u << kLanes<T>)-1;
  }

  size_t size_;
  size_t n_;
  size_t start_;
  size_t end_;
  Recurrence method_;
  T* data_;
  /// By the rows' new numbers.
  T* least_;
  int32_t* nearest_;
  int32_t* allFinite_;
  /// The distance between `i < j` is `data_[bases_[i] + j]`.
  std::vector<int32_t> bases_;
  std::vector<T> sizes_;
  std::vector<T> newSizes_;
  std::vector<T> isKept_;
  /// For each row and for `n_`, how many earlier rows are kept.
  std::vector<uint32_t> places_;
  /// The pairs `x < y`, each to be merged into row `y`, in ascending order of `y`.
  std::vector<uint32_t> x_;
  std::vector<uint32_t> y_;
  std::vector<T> heights_;
  std::vector<T> xSizes_;
  std::vector<T> ySizes_;
};

}  // namespace tensorstats
