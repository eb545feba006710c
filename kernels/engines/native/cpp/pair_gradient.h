// See `PairGradientJob` in kernels/contracts/pair-gradient.ts.
#pragma once

#include "accumulator.h"
#include "pairwise.h"

namespace tensorstats {

/// A line holds one coordinate of many of the own rows, and the other rows are summed over in turn.
template <class T>
class PairGradient {
 public:
  explicit PairGradient(Request& request)
      : batch_(request.integer()),
        ownRows_(request.integer()),
        otherRows_(request.integer()),
        dims_(request.integer()),
        layout_(request.choice<Layout>()),
        term_(request, 3),
        pairs_(layout_ == Layout::condensed ? condensedRowStart(ownRows_, ownRows_)
                                            : ownRows_ * otherRows_),
        own_(request.input<T>(sizeOf(batch_, ownRows_, dims_))),
        other_(request.input<T>(sizeOf(batch_, otherRows_, dims_))),
        factors_(request.input<T>(sizeOf(batch_, pairs_))),
        output_(request.output<T>(sizeOf(batch_, ownRows_, dims_))) {
    require(layout_ != Layout::condensed || ownRows_ == otherRows_, "the factors are not square");
  }

  void run() {
    const size_t down = ceilDiv(ownRows_, kLine<T>);
    const size_t across = ceilDiv(dims_, kCoordinates);
    parallelFor(batch_ * down * across, [&](size_t task) {
      sumTile(task / across / down, task / across % down * kLine<T>, task % across * kCoordinates);
    });
  }

 private:
  /// In the order of `LAYOUTS` in ../pairs.ts.
  enum class Layout { rows, columns, condensed, count };
  /// So many coordinates share each line of factors.
  static constexpr size_t kCoordinates = 16;

  T factorOf(size_t matrix, size_t row, size_t other) const {
    const T* const factors = factors_ + matrix * pairs_;
    if (layout_ != Layout::condensed) {
      return factors[layout_ == Layout::rows ? row * otherRows_ + other : other * ownRows_ + row];
    }
    const auto [low, high] = std::minmax(row, other);
    return low == high ? 0 : factors[condensedRowStart(ownRows_, low) + high - low - 1];
  }

  void sumTile(size_t matrix, size_t top, size_t start) const {
    const size_t rows = std::min(kLine<T>, ownRows_ - top);
    const size_t depth = std::min(kCoordinates, dims_ - start);
    const size_t corner = (matrix * ownRows_ + top) * dims_ + start;
    const Buffer<T> panel(depth * kLine<T>);
    packPanels(own_ + corner, dims_, rows, depth, kLine<T>, panel.data());
    std::vector<Accumulator<T>> sums;
    for (size_t k = 0; k < depth; k++) {
      sums.emplace_back(Fold::sum).start(rows, 1);
    }
    Machine<T> machine(term_);
    machine.prepare(1);
    T factors[kLine<T>] = {};
    machine.bind(2, factors);
    for (size_t other = 0; other < otherRows_; other++) {
      for (size_t i = 0; i < rows; i++) {
        factors[i] = factorOf(matrix, top + i, other);
      }
      for (size_t k = 0; k < depth; k++) {
        machine.bind(0, panel.data() + k * kLine<T>);
        machine.bindValue(1, other_[(matrix * otherRows_ + other) * dims_ + start + k]);
        machine.run(rows);
        sums[k].add(machine.result(), 1);
      }
    }
    for (size_t k = 0; k < depth; k++) {
      const double* const totals = sums[k].finish();
      for (size_t i = 0; i < rows; i++) {
        output_[corner + i * dims_ + k] = T(totals[i]);
      }
    }
  }

  size_t batch_;
  size_t ownRows_;
  size_t otherRows_;
  size_t dims_;
  Layout layout_;
  Code term_;
  size_t pairs_;
  const T* own_;
  const T* other_;
  const T* factors_;
  T* output_;
};

}  // namespace tensorstats
