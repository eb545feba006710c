// Distances between two sets of rows. Each lane adds its own pair's terms in order, in the same
// blocks as the other engines, so a distance has the same bits wherever it is computed.
#pragma once

#include "machine.h"
#include "matrix.h"

namespace tensorstats {

/// Terms that have a loop of their own, with all sums in registers. In the order of ../metric.ts.
enum class Term {
  squaredDifference,
  weightedSquaredDifference,
  absoluteDifference,
  largestDifference,
  product,
  other,
  count,
};

template <class T>
struct Metric {
  Term term;
  bool takesLargest;
  bool isWeighted;
  /// Each coordinate is an anchor followed by an offset.
  bool isSplit;
  size_t dims;
  /// How many coordinates are summed before their sum is added to the total.
  size_t block;
  Code terms;
  Code finish;
  const T* weights = nullptr;

  explicit Metric(Request& request)
      : term(request.choice<Term>()),
        takesLargest(request.flag()),
        isWeighted(request.flag()),
        isSplit(request.flag()),
        dims(request.integer()),
        block(request.integer(1, 1 << 16)),
        terms(request, 3),
        finish(request, terms.results.size()) {
    const bool canSplit = term <= Term::weightedSquaredDifference;
    require((canSplit || !isSplit) && (isWeighted || term != Term::weightedSquaredDifference),
            "the metric's options do not agree");
    weights = request.input<T>(isWeighted ? dims : 0);
  }

  size_t rowLength() const { return isSplit ? 2 * dims : dims; }
};

/// Copies up to a line of rows to panels of `width` rows, in which a vector holds one coordinate of
/// several rows. The last row also fills the spare lanes.
template <class T>
void packPanels(const T* rows, size_t step, size_t count, size_t depth, size_t width, T* panels) {
  for (size_t first = 0; first < count; first += width) {
    const size_t filled = std::min(width, count - first);
    T* const panel = panels + first * depth;
    transpose(rows + first * step, step, filled, depth, panel, width);
    for (size_t k = 0; filled % kLanes<T> != 0 && k < depth; k++) {
      T* const line = panel + k * width;
      std::fill(line + filled, line + roundUp(filled, kLanes<T>), line[filled - 1]);
    }
  }
}

template <class T>
class Tiles {
 public:
  explicit Tiles(const Metric<T>& metric)
      : metric_(metric), terms_(metric.terms), finish_(metric.finish) {
    terms_.prepare(1);
    finish_.prepare(1);
  }

  /// Measures `rows` rows of `a` against up to a line of rows of `b`. For each row of `a` it calls
  /// `receive(row, finish)` with the machine that turns the row's totals into distances.
  template <class Receive>
  void measure(const T* a, size_t rows, const T* b, size_t cols, const Receive& receive) {
    const size_t dims = metric_.dims;
    const size_t length = metric_.rowLength();
    const size_t each = metric_.isSplit ? 2 : 1;
    const size_t termCount = metric_.finish.inputs;
    const bool isOneBlock = dims <= metric_.block;
    const size_t rowRoom = termCount * kStride;
    totals_.reserve((isOneBlock ? kHeight : roundUp(rows, kHeight)) * rowRoom);
    panels_.reserve(kLine<T> * std::min(dims, metric_.block) * each);

    for (size_t start = 0; start == 0 || start < dims; start += metric_.block) {
      const size_t depth = std::min(metric_.block, dims - start);
      if (!isOneBlock || packed_ != std::pair(b, cols)) {
        const size_t width = metric_.term == Term::other ? kLine<T> : kPanelWidth;
        packPanels(b + start * each, length, cols, depth * each, width, panels_.data());
        packed_ = {b, cols};
      }
      for (size_t first = 0; first < rows; first += kHeight) {
        const size_t height = std::min(kHeight, rows - first);
        T* const totals = totals_.data() + (isOneBlock ? 0 : first * rowRoom);
        addBlock({a + first * length + start * each, height, cols, start, depth, totals});
        for (size_t row = 0; start + depth == dims && row < height; row++) {
          for (size_t term = 0; term < termCount; term++) {
            finish_.bind(term, totals + row * rowRoom + term * kStride);
          }
          receive(first + row, finish_);
        }
      }
    }
  }

 private:
  using V = Vec<T>;
  /// So many rows of `a` against a panel of `b` have all their sums in registers.
  static constexpr size_t kHeight = 4;
  static constexpr size_t kPanelVectors = kRegisters / 8;
  static constexpr size_t kPanelWidth = kPanelVectors * kLanes<T>;
  static constexpr size_t kStride = kLine<T> + 64 / sizeof(T);

  /// A few rows of `a`, from coordinate `start` on, against the packed rows of `b`.
  struct Strip {
    const T* a;
    size_t height;
    size_t cols;
    size_t start;
    size_t depth;
    T* totals;
  };

  void addBlock(const Strip& strip) {
    switch (metric_.term) {
      case Term::squaredDifference:
        return metric_.isSplit ? sweep<Term::squaredDifference, 2>(strip)
                               : sweep<Term::squaredDifference>(strip);
      case Term::weightedSquaredDifference:
        return metric_.isSplit ? sweep<Term::weightedSquaredDifference, 2>(strip)
                               : sweep<Term::weightedSquaredDifference>(strip);
      case Term::absoluteDifference:
        return sweep<Term::absoluteDifference>(strip);
      case Term::largestDifference:
        return sweep<Term::largestDifference>(strip);
      case Term::product:
        return sweep<Term::product>(strip);
      default:
        return metric_.takesLargest ? interpret<true>(strip) : interpret<false>(strip);
    }
  }

  template <bool takesLargest>
  static INLINED V join(V total, V term) {
    return takesLargest ? greater(total, term) : total + term;
  }

  template <Term term, size_t each = 1>
  void sweep(const Strip& strip) const {
    const T* rows[kHeight];
    for (size_t row = 0; row < kHeight; row++) {
      rows[row] = strip.a + std::min(row, strip.height - 1) * metric_.rowLength();
    }
    for (size_t col = 0; col < strip.cols; col += kPanelWidth) {
      const T* const panel = panels_.data() + col * strip.depth * each;
      const size_t width = std::min(kPanelWidth, strip.cols - col);
      if (width > kPanelWidth - kLanes<T>) {
        addPanel<term, each, kPanelVectors>(strip, rows, panel, col);
        continue;
      }
      for (size_t lane = 0; lane < width; lane += kLanes<T>) {
        addPanel<term, each, 1>(strip, rows, panel + lane, col + lane);
      }
    }
  }

  template <Term term, size_t each, size_t vectors>
  INLINED void addPanel(const Strip& strip, const T* const* rows, const T* panel,
                        size_t col) const {
    constexpr bool takesLargest = term == Term::largestDifference;
    V sums[kHeight][vectors] = {};
    for (size_t k = 0; k < strip.depth; k++, panel += each * kPanelWidth) {
      UNROLLED for (size_t row = 0; row < kHeight; row++) {
        const V u = splat(rows[row][each * k]);
        UNROLLED for (size_t i = 0; i < vectors; i++) {
          const V v = load(panel + i * kLanes<T>);
          V value = term == Term::product ? u * v : i % 2 ? subtractOnMultiplier(u, v) : u - v;
          if constexpr (each == 2) {
            value -= load(panel + kPanelWidth + i * kLanes<T>) - rows[row][2 * k + 1];
          }
          if constexpr (term == Term::squaredDifference) {
            value *= value;
          } else if constexpr (term == Term::weightedSquaredDifference) {
            value = value * value * metric_.weights[strip.start + k];
          } else if constexpr (term != Term::product) {
            value = magnitude(value);
          }
          sums[row][i] = join<takesLargest>(sums[row][i], value);
        }
      }
    }
    T* const totals = strip.totals + col;
    const bool isFirst = strip.start == 0;
    UNROLLED for (size_t row = 0; row < kHeight; row++) {
      UNROLLED for (size_t i = 0; i < vectors; i++) {
        T* const total = totals + row * kStride + i * kLanes<T>;
        store(total, isFirst ? sums[row][i] : join<takesLargest>(load(total), sums[row][i]));
      }
    }
  }

  template <bool takesLargest>
  void interpret(const Strip& strip) {
    const size_t termCount = metric_.finish.inputs;
    const size_t vectors = ceilDiv(strip.cols, kLanes<T>);
    const auto add = [vectors](T* sums, Line<T> terms) {
      for (size_t i = 0; i < vectors; i++) {
        store(sums + i * kLanes<T>, join<takesLargest>(load(sums + i * kLanes<T>), terms[i]));
      }
    };
    parts_.reserve(termCount * kStride);
    for (size_t row = 0; row < strip.height; row++) {
      T* const totals = strip.totals + row * termCount * kStride;
      T* const sums = strip.start == 0 ? totals : parts_.data();
      for (size_t term = 0; term < termCount; term++) {
        std::fill_n(sums + term * kStride, vectors * kLanes<T>, 0);
      }
      for (size_t k = 0; k < strip.depth; k++) {
        terms_.bindValue(0, strip.a[row * metric_.dims + k]);
        terms_.bind(1, panels_.data() + k * kLine<T>);
        terms_.bindValue(2, metric_.isWeighted ? metric_.weights[strip.start + k] : 1);
        terms_.run(strip.cols);
        for (size_t term = 0; term < termCount; term++) {
          add(sums + term * kStride, terms_.result(term));
        }
      }
      for (size_t term = 0; sums != totals && term < termCount; term++) {
        add(totals + term * kStride, {sums + term * kStride, kLanes<T>});
      }
    }
  }

  const Metric<T>& metric_;
  Machine<T> terms_;
  Machine<T> finish_;
  Buffer<T> panels_;
  Buffer<T> totals_;
  Buffer<T> parts_;
  /// The rows that `panels_` holds.
  std::pair<const T*, size_t> packed_{nullptr, 0};
};

}  // namespace tensorstats
