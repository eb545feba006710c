// See `PairwiseJob` in kernels/contracts/pairwise.ts.
#pragma once

#include "pool.h"
#include "tiles.h"

namespace tensorstats {

/// Where the pairs `(row, row + 1), (row, row + 2), …` begin in a condensed matrix.
inline size_t condensedRowStart(size_t n, size_t row) {
  return row * (2 * n - row - 1) / 2;
}

template <class T>
class Pairwise {
 public:
  explicit Pairwise(Request& request)
      : metric_(request),
        batch_(request.integer()),
        aRows_(request.integer()),
        bRows_(request.integer()),
        rowStart_(request.integer(0, aRows_)),
        rowEnd_(request.integer(rowStart_, aRows_)),
        isCondensed_(request.flag()),
        isSymmetric_(request.flag()),
        height_(request.integer(1)),
        width_(request.integer(1)),
        a_(request.input<T>(sizeOf(batch_, aRows_, metric_.rowLength()))),
        b_(request.input<T>(sizeOf(batch_, bRows_, metric_.rowLength()))) {
    require(!isCondensed_ || aRows_ == bRows_, "a condensed matrix is not square");
    require(!isSymmetric_ || (!isCondensed_ && rowEnd_ - rowStart_ == bRows_ && aRows_ == bRows_),
            "a symmetric matrix is not square");
    output_ = request.output<T>(sizeOf(batch_, offsetOf(rowEnd_)));
  }

  void run() {
    const size_t down = ceilDiv(rowEnd_ - rowStart_, height_);
    const size_t across = ceilDiv(bRows_, width_);
    PerThread<Tiles<T>> tiles;
    parallelFor(batch_ * down * across, [&](size_t task) {
      // Going down first keeps the threads on different pages of the output.
      const size_t row = rowStart_ + task % down * height_;
      const size_t rows = std::min(height_, rowEnd_ - row);
      const size_t start = task / down % across * width_ + (isCondensed_   ? row + 1
                                                            : isSymmetric_ ? row
                                                                           : 0);
      const size_t end = std::min(start + width_, bRows_);
      for (size_t col = start; col < end; col += kLine<T>) {
        fill(tiles.get(metric_), task / down / across, row, rows, col,
             std::min(kLine<T>, end - col));
      }
    });
    if (isSymmetric_) {
      parallelFor(batch_ * down, [&](size_t task) { mirror(task / down, task % down * height_); });
    }
  }

 private:
  /// Copies what lies right of a band's own square to below it.
  void mirror(size_t matrix, size_t top) const {
    const size_t n = bRows_;
    const size_t bottom = std::min(top + height_, n);
    T* const square = output_ + matrix * n * n;
    if (bottom < n) {
      transpose(square + top * n + bottom, n, bottom - top, n - bottom, square + bottom * n + top,
                n);
    }
  }

  size_t offsetOf(size_t row) const {
    return isCondensed_ ? condensedRowStart(bRows_, row) - condensedRowStart(bRows_, rowStart_)
                        : (row - rowStart_) * bRows_;
  }

  void fill(Tiles<T>& tiles, size_t matrix, size_t top, size_t rows, size_t col,
            size_t cols) const {
    const T* const a = a_ + (matrix * aRows_ + top) * metric_.rowLength();
    const T* const b = b_ + (matrix * bRows_ + col) * metric_.rowLength();
    T* const output = output_ + matrix * offsetOf(rowEnd_);
    tiles.measure(a, rows, b, cols, [&](size_t i, Machine<T>& finish) {
      const size_t firstCol = isCondensed_ ? top + i + 1 : 0;
      T* const to = output + offsetOf(top + i);
      if (firstCol <= col) {
        finish.runInto(to + col - firstCol, cols);
      } else if (firstCol < col + cols) {
        T line[kLine<T>];
        finish.runInto(line, cols);
        std::copy(line + firstCol - col, line + cols, to);
      }
    });
  }

  Metric<T> metric_;
  size_t batch_;
  size_t aRows_;
  size_t bRows_;
  size_t rowStart_;
  size_t rowEnd_;
  bool isCondensed_;
  bool isSymmetric_;
  /// Of a task's tile.
  size_t height_;
  size_t width_;
  const T* a_;
  const T* b_;
  T* output_;
};

}  // namespace tensorstats
