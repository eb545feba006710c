// The row operations that look values up or scan a row. See `Expr` for what each one means.
#pragma once

#include <vector>

#include "matrix.h"
#include "memory.h"
#include "pool.h"

namespace tensorstats {

/// Any number as a place in a row; NaN gives 0.
template <class T>
INLINED size_t clampedIndex(T index, size_t length) {
  return size_t(int64_t(lesser(double(int64_t(length - 1)), greater(0.0, double(index)))));
}

/// Entries of a matrix that are adjacent in memory: part of a row, or of a column.
struct Run {
  size_t row;
  size_t col;
  size_t length;
  bool isAlongRow;

  /// From one entry of the run to the next, in a matrix that may be laid out otherwise.
  template <class T>
  size_t stepIn(const Matrix<T>& matrix) const {
    return isAlongRow ? matrix.colStep : matrix.rowStep;
  }

  /// From the row of one entry to that of the next.
  template <class T>
  size_t rowStepIn(const Matrix<T>& matrix) const {
    return isAlongRow ? 0 : matrix.rowStep;
  }
};

template <class T, class Visit>
void forEachRun(const Matrix<T>& target, const Visit& visit) {
  constexpr size_t kBlock = 1 << 14;
  if (target.colStep != 1) {
    for (size_t col = 0; col < target.cols; col++) {
      visit(Run{0, col, target.rows, false});
    }
    return;
  }
  for (size_t row = 0; row < target.rows; row++) {
    parallelBlocks(target.cols, kBlock, [&](size_t start, size_t end) {
      visit(Run{row, start, end - start, true});
    });
  }
}

template <class T>
void take(const Matrix<T>& values, const Matrix<T>& wanted, const Matrix<T>& target) {
  forEachRun(target, [&](const Run& run) {
    const T* const first = values.row(run.row);
    const T* const indices = &wanted.at(run.row, run.col);
    T* const to = &target.at(run.row, run.col);
    const size_t rowStep = run.rowStepIn(values), indexStep = run.stepIn(wanted);
    const size_t cols = values.cols, colStep = values.colStep;
    for (size_t i = 0; i < run.length; i++) {
      const T index = indices[i * indexStep];
      const T value = first[i * rowStep + clampedIndex(index, cols) * colStep];
      to[i] = std::isnan(index) ? index : value;
    }
  });
}

template <class T>
void concat(const Matrix<T>& left, const Matrix<T>& right, const Matrix<T>& target) {
  const auto copy = [&](const Matrix<T>& from, size_t firstCol) {
    Matrix<T> part = target;
    part.data = &target.at(0, firstCol);
    part.cols = from.cols;
    forEachRun(part, [&](const Run& run) {
      const T* const source = &from.at(run.row, run.col);
      if (run.stepIn(from) == 0) {
        std::fill_n(&part.at(run.row, run.col), run.length, *source);
      } else {
        std::copy_n(source, run.length, &part.at(run.row, run.col));
      }
    });
  };
  copy(left, 0);
  copy(right, left.cols);
}

/// For short rows that lie side by side, comparing every pair in vectors is faster than bisecting.
template <bool inclusive, class T>
void countInLanes(const Matrix<T>& sorted, const Matrix<T>& values, const Matrix<T>& target) {
  constexpr size_t kBatch = 8;
  for (size_t top = 0; top < target.rows; top += kLanes<T>) {
    const size_t row = std::min(top, target.rows - kLanes<T>);
    for (size_t start = 0; start < target.cols; start += kBatch) {
      Vec<T> sought[kBatch];
      Mask<T> counts[kBatch] = {};
      UNROLLED for (size_t j = 0; j < kBatch; j++) {
        sought[j] = load(&values.at(row, std::min(start + j, target.cols - 1)));
      }
      for (size_t col = 0; col < sorted.cols; col++) {
        const Vec<T> entry = load(&sorted.at(row, col));
        UNROLLED for (size_t j = 0; j < kBatch; j++) {
          counts[j] -= inclusive ? entry <= sought[j] : entry < sought[j];
        }
      }
      UNROLLED for (size_t j = 0; j < kBatch; j++) {
        const Vec<T> count = fromBits<T>(counts[j] | bitsOf(splat(kShifter<T>))) - kShifter<T>;
        if (start + j < target.cols) {
          store(&target.at(row, start + j), count);
        }
      }
    }
  }
}

/// Bisects for several values at a time, so that no search waits on its own last step.
template <bool inclusive, class T>
void countSorted(const Matrix<T>& sorted, const Matrix<T>& values, const Matrix<T>& target) {
  const bool isSideBySide = sorted.rowStep == 1 && values.rowStep == 1 && target.rowStep == 1;
  if (isSideBySide && target.rows >= kLanes<T> && sorted.cols <= 32 * kLanes<T>) {
    return countInLanes<inclusive>(sorted, values, target);
  }
  constexpr size_t kBatch = 8;
  forEachRun(target, [&](const Run& run) {
    const size_t colStep = sorted.colStep;
    const double toCount = 1.0 / std::max<size_t>(colStep, 1);
    for (size_t start = 0; start < run.length; start += kBatch) {
      const T* rows[kBatch];
      const T* lows[kBatch];
      T sought[kBatch];
      UNROLLED for (size_t j = 0; j < kBatch; j++) {
        // Spare searches repeat the last one.
        const size_t i = std::min(start + j, run.length - 1);
        lows[j] = rows[j] = sorted.row(run.row) + i * run.rowStepIn(sorted);
        sought[j] = (&values.at(run.row, run.col))[i * run.stepIn(values)];
      }
      // `span` is the number of entries that may still be the first one not counted.
      const auto counts = [&](T entry, size_t j) {
        return inclusive ? sought[j] >= entry : sought[j] > entry;
      };
      for (size_t span = sorted.cols; span > 1; span -= span / 2) {
        const size_t jump = span / 2 * colStep;
        UNROLLED for (size_t j = 0; j < kBatch; j++) {
          lows[j] += jump & -size_t(counts(lows[j][jump], j));
        }
      }
      for (size_t j = 0; j < kBatch && start + j < run.length; j++) {
        const int64_t passed = int64_t(double(lows[j] - rows[j]) * toCount + 0.5);
        (&target.at(run.row, run.col))[start + j] = T(passed + counts(*lows[j], j));
      }
    }
  });
}

template <class T>
void cumsum(const Matrix<T>& values, const Matrix<T>& target) {
  parallelFor(target.rows, [&](size_t row) {
    double total = 0;
    for (size_t col = 0; col < target.cols; col++) {
      target.at(row, col) = T(total += values.at(row, col));
    }
  });
}

/// An entry's rank is the mean of those of the first and the last entry that equal it.
template <class T>
void midranks(const Matrix<T>& sorted, const Matrix<T>& ranks) {
  const size_t cols = ranks.cols;
  const auto scan = [&](size_t row, auto read, auto write) {
    using Values = decltype(read(sorted.data));
    const auto rankAt = [](size_t col) { return T(int(col + 1)) - Values{}; };
    Values neighbour = kNaN<T> - Values{};
    Values end{};
    for (size_t col = 0; col < cols; col++) {
      const Values value = read(&sorted.at(row, col));
      end = value == neighbour ? end : rankAt(col);
      write(&ranks.at(row, col), end);
      neighbour = value;
    }
    neighbour = kNaN<T> - Values{};
    for (size_t col = cols; col-- > 0;) {
      const Values value = read(&sorted.at(row, col));
      end = value == neighbour ? end : rankAt(col);
      write(&ranks.at(row, col), (read(&ranks.at(row, col)) + end) * T(0.5));
      neighbour = value;
    }
  };
  const size_t inVectors = ranks.rowStep == 1 ? ranks.rows / kLanes<T> * kLanes<T> : 0;
  for (size_t row = 0; row < inVectors; row += kLanes<T>) {
    scan(
        row, [](const T* at) { return load(at); }, [](T* at, Vec<T> vector) { store(at, vector); });
  }
  for (size_t row = inVectors; row < ranks.rows; row++) {
    scan(
        row, [](const T* at) { return *at; }, [](T* at, T value) { *at = value; });
  }
}

}  // namespace tensorstats
