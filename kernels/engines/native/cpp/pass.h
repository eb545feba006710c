// A map or a reduction over some rows. Their matrices are either all row-major, or all have the
// rows side by side, one column after another. Either way a line is one piece of memory: a few
// columns of one or more rows.
#pragma once

#include "matrix.h"
#include "pool.h"
#include "program.h"

namespace tensorstats {

/// A row that lies alone and is longer than this has a partial result for each place of a line.
constexpr size_t kShortRow = 2048;

/// The most values in a line that no instruction sweeps.
template <class T>
constexpr size_t kBareLine = 4 * kLine<T>;

/// How a pass is cut. A task takes a block of the columns of a band of the rows.
struct Blocks {
  size_t rows;
  size_t cols;
  size_t blockCols;
  /// Of a line.
  size_t height;
  size_t width;

  size_t across() const { return ceilDiv(cols, blockCols); }
  size_t count() const { return ceilDiv(rows, height) * across(); }
};

template <class T>
class Pass {
 public:
  /// The last input of the code is the number of the column.
  explicit Pass(const Step& step)
      : step_(step), machine_(*step.code), lines_(step.code->inputs * kLineRoom) {
    accumulators_.reserve(step.folds.size());
    for (const Fold fold : step.folds) {
      accumulators_.emplace_back(fold);
    }
  }

  using Matrices = std::vector<Matrix<T>>;

  void map(const Blocks& blocks, size_t task, const Matrices& operands, const Matrix<T>& target) {
    forEachLine(blocks, task, operands, [&](size_t row, size_t col, size_t height, size_t width) {
      machine_.runInto(&target.at(row, col), height * width);
    });
  }

  /// Calls `receive(fold, row, height, results)` with the block's results for each fold.
  template <class Receive>
  void reduce(const Blocks& blocks, size_t task, const Matrices& operands, const Receive& receive) {
    const size_t first = task / blocks.across() * blocks.height;
    const size_t height = std::min(blocks.height, blocks.rows - first);
    for (size_t i = 0; i < accumulators_.size(); i++) {
      accumulators_[i].start(height, periodOf(step_.folds[i], blocks));
    }
    forEachLine(blocks, task, operands, [&](size_t, size_t, size_t, size_t width) {
      machine_.run(height * width);
      for (size_t i = 0; i < accumulators_.size(); i++) {
        accumulators_[i].add(machine_.result(i), width);
      }
    });
    for (size_t i = 0; i < accumulators_.size(); i++) {
      receive(i, first, height, accumulators_[i].finish());
    }
  }

 private:
  static constexpr size_t kLinesAhead = 2;
  static constexpr size_t kLineRoom = kBareLine<T> + kLanes<T>;

  /// A few long rows would leave most lanes idle, which only a float64 sum puts up with.
  static size_t periodOf(Fold fold, const Blocks& blocks) {
    const bool keepsOrder = sizeof(T) == 8 && (fold == Fold::sum || fold == Fold::squares);
    const size_t width = std::min(blocks.width, kLine<T> / blocks.height);
    size_t period = kNarrowPeriod<T>;
    while (blocks.cols > kShortRow && !keepsOrder && 8 * period <= width) {
      period *= 2;
    }
    return period;
  }

  T* lineOf(size_t input) const { return lines_.data() + input * kLineRoom; }

  template <class Visit>
  INLINED void forEachLine(const Blocks& blocks, size_t task, const Matrices& operands,
                           const Visit& visit) {
    const size_t row = task / blocks.across() * blocks.height;
    const size_t height = std::min(blocks.height, blocks.rows - row);
    const size_t start = task % blocks.across() * blocks.blockCols;
    const size_t end = std::min(blocks.cols, start + blocks.blockCols);
    for (size_t i = 0; i < operands.size(); i++) {
      if (operands[i].cols == 1) {
        bindPerRow(i, operands[i], row, height, blocks.width);
      } else {
        machine_.bindValue(i, 0);
      }
    }
    machine_.prepare(height * blocks.width);
    if (step_.isGuarded && isZero(machine_.result(step_.targets.size()), height)) {
      return;
    }
    for (size_t col = start; col < end; col += blocks.width) {
      const size_t width = std::min(blocks.width, end - col);
      for (size_t i = 0; i < operands.size(); i++) {
        const Matrix<T>& operand = operands[i];
        if (operand.cols > 1 && operand.rows == 1 && height > 1) {
          bindPerColumn(i, height, width, [&](size_t j) { return operand.data[col + j]; });
        } else if (operand.cols > 1) {
          bindInPlace(i, &operand.at(row, col), height * width, operand.end);
          if (operand.isCold) {
            // The interpreter reads in bursts, between which the processor would fetch nothing.
            prefetch(&operand.at(row, col), kLinesAhead * width * operand.colStep, height * width);
          }
        }
      }
      if (step_.usesColumn) {
        bindPerColumn(operands.size(), height, width, [&](size_t j) { return T(int(col + j)); });
      }
      visit(row, col, height, width);
    }
  }

  static bool isZero(Line<T> line, size_t length) {
    return std::all_of(line.at, line.at + (line.step ? length : 1), [](T x) { return x == 0; });
  }

  void bindInPlace(size_t input, const T* line, size_t length, const T* end) {
    if (size_t(end - line) < length + kLanes<T>) {
      line = std::copy_backward(line, line + length, lineOf(input) + length);
    }
    machine_.bind(input, line);
  }

  void bindPerRow(size_t input, const Matrix<T>& operand, size_t row, size_t height, size_t width) {
    const T* const values = operand.row(row);
    if (operand.rows == 1 || height == 1) {
      machine_.bindValue(input, *values);
    } else if (width == 1) {
      bindInPlace(input, values, height, operand.end);
    } else {
      for (size_t j = 0; j < width; j++) {
        std::copy_n(values, height, lineOf(input) + j * height);
      }
      machine_.bind(input, lineOf(input));
    }
  }

  template <class ValueAt>
  void bindPerColumn(size_t input, size_t height, size_t width, const ValueAt& valueAt) {
    if (width == 1) {
      return machine_.bindValue(input, valueAt(0));
    }
    T* const line = lineOf(input);
    if (height == 1) {
      for (size_t j = 0; j < width; j++) {
        line[j] = valueAt(j);
      }
    } else {
      for (size_t j = 0; j < width; j++) {
        const Vec<T> value = splat(valueAt(j));
        for (size_t at = 0; at < height; at += kLanes<T>) {
          store(line + j * height + at, value);
        }
      }
    }
    machine_.bind(input, line);
  }

  const Step& step_;
  Machine<T> machine_;
  /// Room for each input, where it is not a piece of its matrix.
  Buffer<T> lines_;
  std::vector<Accumulator<T>> accumulators_;
};

}  // namespace tensorstats
