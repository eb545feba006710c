// See `LabelSumsJob` and `LloydJob` in kernels/contracts.
#pragma once

#include <numeric>

#include "nearest.h"
#include "screen.h"

namespace tensorstats {

/// Sums of rows by label, in float64. Each task has its own, and they are added in order.
class LabelTotals {
 public:
  LabelTotals(Request& request, size_t tasks, size_t labelCount, size_t cols)
      : tasks_(tasks),
        labelCount_(labelCount),
        cols_(cols),
        sums_(request.output<double>(sizeOf(labelCount, cols))),
        counts_(request.output<double>(labelCount)),
        parts_(sizeOf(tasks, labelCount, cols + 1)) {}

  void clear(size_t task) const { std::fill_n(partOf(task, 0), labelCount_ * (cols_ + 1), 0); }

  template <class T>
  INLINED void add(size_t task, size_t label, const T* __restrict row) const {
    double* __restrict const part = partOf(task, label);
    for (size_t col = 0; col < cols_; col++) {
      part[col] += row[col];
    }
    part[cols_]++;
  }

  void finish() const {
    for (size_t task = 0; task < tasks_; task++) {
      for (size_t label = 0; label < labelCount_; label++) {
        const double* const part = partOf(task, label);
        for (size_t col = 0; col < cols_; col++) {
          sums_[label * cols_ + col] += part[col];
        }
        counts_[label] += part[cols_];
      }
    }
  }

 private:
  double* partOf(size_t task, size_t label) const {
    return parts_.data() + (task * labelCount_ + label) * (cols_ + 1);
  }

  size_t tasks_;
  size_t labelCount_;
  size_t cols_;
  double* sums_;
  double* counts_;
  Buffer<double> parts_;
};

template <class T>
class LabelSums {
 public:
  explicit LabelSums(Request& request)
      : rows_(request.integer()),
        cols_(request.integer()),
        labelCount_(request.integer()),
        height_(request.integer(1)),
        values_(request.input<T>(sizeOf(rows_, cols_))),
        labels_(request.input<T>(rows_)),
        totals_(request, ceilDiv(rows_, height_), labelCount_, cols_) {}

  void run() {
    parallelBlocks(rows_, height_, [&](size_t start, size_t end) {
      const size_t task = start / height_;
      totals_.clear(task);
      for (size_t row = start; row < end; row++) {
        if (const double label = labels_[row]; label >= 0 && label < double(labelCount_)) {
          totals_.add(task, size_t(label), values_ + row * cols_);
        }
      }
    });
    totals_.finish();
  }

 private:
  size_t rows_;
  size_t cols_;
  size_t labelCount_;
  size_t height_;
  const T* values_;
  const T* labels_;
  LabelTotals totals_;
};

/// Labels a few rows at a time, and sums them while they are in cache.
template <class T>
class Lloyd {
 public:
  explicit Lloyd(Request& request)
      : metric_(request),
        rows_(request.integer()),
        cols_(metric_.rowLength()),
        labelCount_(request.integer(1, 1 << 24)),
        height_(request.integer(1)),
        withDistances_(request.flag()),
        withLabels_(request.flag()),
        values_(request.input<T>(sizeOf(rows_, cols_))),
        centres_(request.input<T>(sizeOf(labelCount_, cols_))),
        labels_(request.output<T>(withLabels_ ? rows_ : 0)),
        rowSums_(request, ceilDiv(rows_, height_), labelCount_, cols_),
        distanceSums_(request, ceilDiv(rows_, height_), labelCount_, 1) {}

  void run() {
    const ScreenedCentres<T> screened(centres_, labelCount_, cols_);
    PerThread<Worker> workers;
    parallelBlocks(rows_, height_, [&](size_t start, size_t end) {
      const size_t task = start / height_;
      rowSums_.clear(task);
      distanceSums_.clear(task);
      for (size_t top = start; top < end; top += kBand) {
        assign(workers.get(metric_, screened), task, top, std::min(kBand, end - top));
      }
    });
    rowSums_.finish();
    distanceSums_.finish();
  }

 private:
  static constexpr size_t kBand = 192;

  struct Worker {
    Worker(const Metric<T>& metric, const ScreenedCentres<T>& centres)
        : tiles(metric), screen(centres) {}

    Tiles<T> tiles;
    Screen<T> screen;
    Buffer<T> unsureRows;
  };

  void assign(Worker& worker, size_t task, size_t top, size_t rows) const {
    const T* const band = values_ + top * cols_;
    int32_t labels[kBand];
    worker.screen.label(band, rows, labels);
    settle(worker, band, rows, labels);
    for (size_t i = 0; i < rows; i++) {
      const size_t label = std::min<size_t>(labels[i], labelCount_ - 1);
      rowSums_.add(task, label, band + i * cols_);
      if (withDistances_) {
        const T distance = distanceBetween(band + i * cols_, centres_ + label * cols_);
        distanceSums_.add(task, label, &distance);
      }
      if (withLabels_) {
        labels_[top + i] = T(label);
      }
    }
  }

  /// Labels the rows that the screen was unsure of, by their distances.
  void settle(Worker& worker, const T* band, size_t rows, int32_t* labels) const {
    int32_t* unsure[kBand];
    size_t count = 0;
    for (size_t i = 0; i < rows; i++) {
      if (labels[i] == Screen<T>::kUnsure) {
        std::copy_n(band + i * cols_, cols_,
                    worker.unsureRows.reserve(kBand * cols_) + count * cols_);
        unsure[count++] = labels + i;
      }
    }
    Neighbour<T> nearest[kBand];
    for (size_t first = 0; count > 0 && first < labelCount_; first += kLine<T>) {
      const size_t width = std::min(kLine<T>, labelCount_ - first);
      const auto receive = [&](size_t i, Machine<T>& finish) {
        finish.run(width);
        offerLine(nearest[i], finish.result(), ceilDiv(width, kLanes<T>), first);
        *unsure[i] = int32_t(nearest[i].index);
      };
      worker.tiles.measure(worker.unsureRows.data(), count, centres_ + first * cols_, width,
                           receive);
    }
  }

  T distanceBetween(const T* row, const T* centre) const {
    // As many sums on every vector width.
    constexpr size_t kSums = 16;
    T sums[kSums] = {};
    for (size_t start = 0; start < cols_; start += kSums) {
      for (size_t k = 0; k < std::min(kSums, cols_ - start); k++) {
        sums[k] += (row[start + k] - centre[start + k]) * (row[start + k] - centre[start + k]);
      }
    }
    return std::sqrt(std::accumulate(sums, sums + std::min(kSums, cols_), T(0)));
  }

  /// The squared Euclidean distance.
  Metric<T> metric_;
  size_t rows_;
  size_t cols_;
  size_t labelCount_;
  size_t height_;
  bool withDistances_;
  bool withLabels_;
  const T* values_;
  const T* centres_;
  T* labels_;
  LabelTotals rowSums_;
  LabelTotals distanceSums_;
};

}  // namespace tensorstats
