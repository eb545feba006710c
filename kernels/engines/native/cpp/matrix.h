#pragma once

#include <algorithm>

#include "memory.h"

namespace tensorstats {

/// A view of `rows` by `cols` values. A step of 0 repeats one row or column.
template <class T>
struct Matrix {
  T* data;
  size_t rows;
  size_t cols;
  size_t rowStep;
  size_t colStep;
  /// Vectors may be read up to here.
  const T* end;
  /// It is too large to be in a cache.
  bool isCold = false;

  T& at(size_t row, size_t col) const { return data[row * rowStep + col * colStep]; }
  T* row(size_t index) const { return data + index * rowStep; }
};

/// Transposes the squares of `unit`s that lie within each `span` of every `unit`th row.
template <size_t unit, size_t span, class V>
INLINED void transposeUnits(V* rows) {
  constexpr size_t side = span / unit;
  UNROLLED for (size_t round = 1; round < side; round *= 2) {
    V zipped[side];
    UNROLLED for (size_t i = 0; i < side / 2; i++) {
      zipped[2 * i] = shuffle<Zip<0, unit, span>>(rows[i * unit], rows[i * unit + span / 2]);
      zipped[2 * i + 1] = shuffle<Zip<1, unit, span>>(rows[i * unit], rows[i * unit + span / 2]);
    }
    UNROLLED for (size_t i = 0; i < side; i++) {
      rows[i * unit] = zipped[i];
    }
  }
}

/// A shuffle is one instruction if it stays within pieces of 128 bits, or moves them whole.
template <class T>
INLINED void transposeBlock(const T* from, size_t fromStep, T* to, size_t toStep) {
  constexpr size_t lanes = kLanes<T>;
  constexpr size_t piece = 16 / sizeof(T);
  Vec<T> rows[lanes];
  UNROLLED for (size_t i = 0; i < lanes; i++) {
    rows[i] = load(from + i * fromStep);
  }
  UNROLLED for (size_t i = 0; i < lanes; i += piece) {
    transposeUnits<1, piece>(rows + i);
  }
  UNROLLED for (size_t i = 0; i < piece; i++) {
    transposeUnits<piece, lanes>(rows + i);
  }
  UNROLLED for (size_t i = 0; i < lanes; i++) {
    store(to + i * toStep, rows[i]);
  }
}

/// Copies `rows` by `cols` values to their transpose. Each step is from one row to the next.
template <class T>
void transpose(const T* from, size_t fromStep, size_t rows, size_t cols, T* to, size_t toStep) {
  constexpr size_t lanes = kLanes<T>;
  if (cols < lanes) {
    for (size_t col = 0; col < cols; col++) {
      for (size_t row = 0; row < rows; row++) {
        to[col * toStep + row] = from[row * fromStep + col];
      }
    }
    return;
  }
  if (rows < lanes) {
    for (size_t row = 0; row < rows; row++) {
      for (size_t col = 0; col < cols; col++) {
        to[col * toStep + row] = from[row * fromStep + col];
      }
    }
    return;
  }
  // The last blocks overlap their neighbours.
  for (size_t top = 0; top < rows; top += lanes) {
    const size_t row = std::min(top, rows - lanes);
    for (size_t left = 0; left < cols; left += lanes) {
      const size_t col = std::min(left, cols - lanes);
      if (fromStep == cols) {
        // The next rows lie in one piece, which the processor would not guess from these strides.
        prefetch(from, (top + lanes) * cols + left * lanes, lanes * lanes);
      }
      transposeBlock(from + row * fromStep + col, fromStep, to + col * toStep + row, toStep);
    }
  }
}

/// Copies between views of one shape, each of which has a step of 1 along some axis.
template <class T>
void copyMatrix(const Matrix<T>& from, const Matrix<T>& to) {
  const size_t rows = from.rows;
  const size_t cols = from.cols;
  if (from.colStep == 1 && to.colStep == 1) {
    for (size_t row = 0; row < rows; row++) {
      std::copy_n(from.row(row), cols, to.row(row));
    }
  } else if (from.colStep == 1) {
    transpose(from.data, from.rowStep, rows, cols, to.data, to.colStep);
  } else if (to.colStep == 1) {
    transpose(from.data, from.colStep, cols, rows, to.data, to.rowStep);
  } else {
    for (size_t col = 0; col < cols; col++) {
      std::copy_n(&from.at(0, col), rows, &to.at(0, col));
    }
  }
}

}  // namespace tensorstats
