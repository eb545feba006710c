#pragma once

#include <array>

#include "machine.h"

namespace tensorstats {

/// The last three sum the logarithms of the terms, their squares, and 1 for each that is NaN. In
/// the order of `FOLDS` in ../passes.ts.
enum class Fold { sum, min, max, logarithms, squares, nans, count };

/// The value that changes nothing, and the rule that joins two partial results.
template <class Action>
INLINED void withRule(Fold fold, const Action& action) {
  switch (fold) {
    case Fold::min:
      return action(kInfinity<float>, [](auto a, auto b) { return lesser(a, b); });
    case Fold::max:
      return action(-kInfinity<float>, [](auto a, auto b) { return greater(a, b); });
    default:
      return action(0.0f, [](auto a, auto b) { return a + b; });
  }
}

/// Leaves a mantissa of `x`, and returns its exponent. What has no finite logarithm is left to
/// spoil a product.
template <class V>
INLINED V splitOffExponent(V& x) {
  using T = LaneOf<V>;
  const auto subnormal = x < std::numeric_limits<T>::min();
  const V normal = subnormal ? x * kShifter<T> : x;
  const V finite = x < kInfinity<T> ? mantissaOf(normal) : x;
  x = x > 0 ? finite : (x == 0 ? x : splat(kNaN<T>));
  return subnormal ? exponentOf(normal) - T(kFractionBits<T>) : exponentOf(normal);
}

/// The lanes of a WebAssembly vector.
template <class T>
constexpr size_t kNarrowPeriod = 16 / sizeof(T);

/// Folds the terms of some rows. Column `j` goes to partial result `j % period` of its row, which
/// is kept in the terms' own precision for a while, and then joins a total in float64. With a
/// period of 2 that is the order of the WebAssembly engine, so that a float64 sum has the same bits
/// on both.
///
/// Logarithms are summed as a product of mantissas and a sum of exponents, so a row needs only one.
template <class T>
class Accumulator {
 public:
  explicit Accumulator(Fold fold) : fold_(fold), parts_(2 * kRoom), totals_(2 * kRoom) {}

  /// Begins anew for `height` rows.
  void start(size_t height, size_t period) {
    height_ = height;
    period_ = period;
    size_ = roundUp(height * period, kLanes<T>);
    hasTotals_ = false;
    clearParts();
  }

  /// Takes the next `width` columns: a divisor or a multiple of the period, unless they are the
  /// last.
  void add(Line<T> terms, size_t width) {
    const Span span{terms, columns_ % period_ * height_, std::min(width, period_) * height_,
                    width <= period_ ? 1 : width / period_};
    addSpan(span);
    if (width > period_ && width % period_ != 0) {
      addSpan({{span.at(span.repeats), terms.step}, 0, width % period_ * height_, 1});
    }
    if ((columns_ += width) >= kTermsToFlush * period_) {
      flush();
      clearParts();
    }
  }

  /// The result for each row.
  const double* finish() {
    flush();
    double* const totals = totals_.data();
    withRule(fold_, [&](double, auto join) { foldColumns(totals, join); });
    if (fold_ == Fold::logarithms) {
      double* const products = totals + kRoom;
      foldColumns(products, [](auto a, auto b) { return a * b; });
      for (size_t row = 0; row < height_; row++) {
        // A mantissa near 1 keeps the two terms from cancelling.
        const int shift = std::isnormal(products[row]) ? std::ilogb(products[row] * M_SQRT2) : 0;
        totals[row] = std::log(std::ldexp(products[row], -shift)) + (totals[row] + shift) * M_LN2;
      }
    }
    return totals;
  }

  static constexpr size_t kTermsToFlush = sizeof(T) == 4 ? 32 : 256;

 private:
  using V = Vec<T>;
  /// For a line of rows with the narrowest period, and a last vector that runs over.
  static constexpr size_t kRoom = kNarrowPeriod<T> * kLine<T> + kLanes<T>;

  /// `repeats` runs of terms, each for the `length` partial results from `offset` on.
  struct Span {
    Line<T> terms;
    size_t offset;
    size_t length;
    size_t repeats;

    const T* at(size_t repeat, size_t place = 0) const {
      return terms.at + (terms.step ? repeat * length + place : 0);
    }
  };

  void addSpan(const Span& span) const {
    T* const parts = parts_.data();
    if (fold_ == Fold::logarithms) {
      sweep<2>(span, {parts, parts + kRoom}, [](V* part, V term) {
        part[0] += splitOffExponent(term);
        part[1] *= term;
      });
    } else if (fold_ == Fold::squares) {
      sweep<1>(span, {parts}, [](V* part, V term) { *part += term * term; });
    } else if (fold_ == Fold::nans) {
      sweep<1>(span, {parts}, [](V* part, V term) { *part += term != term ? splat<T>(1) : V{}; });
    } else {
      withRule(fold_, [&](T, auto join) {
        sweep<1>(span, {parts}, [join](V* part, V term) { *part = join(*part, term); });
      });
    }
  }

  template <size_t count, class Take>
  static INLINED void sweep(const Span span, const std::array<T*, count> parts, Take take) {
    constexpr size_t kVectors = 4 / count;
    size_t place = 0;
    for (; place + kVectors * kLanes<T> <= span.length; place += kVectors * kLanes<T>) {
      sweepVectors<kVectors, false>(span, parts, place, take);
    }
    for (; place < span.length; place += kLanes<T>) {
      sweepVectors<1, true>(span, parts, place, take);
    }
  }

  /// The partial results stay in registers through all the repeats.
  template <size_t vectors, bool isLast, size_t count, class Take>
  static INLINED void sweepVectors(const Span& span, const std::array<T*, count>& parts,
                                   size_t place, Take take) {
    const auto partAt = [&](size_t i) {
      return parts[i % count] + span.offset + place + i / count * kLanes<T>;
    };
    V held[vectors * count];
    UNROLLED for (size_t i = 0; i < vectors * count; i++) {
      held[i] = load(partAt(i));
    }
    const size_t stride = span.terms.step ? span.length : 0;
    Line<T> terms{span.at(0, place), span.terms.step};
    for (size_t left = span.repeats; left > 0; left--, terms.at += stride) {
      UNROLLED for (size_t i = 0; i < vectors; i++) {
        take(held + i * count, terms[i]);
      }
    }
    const auto isOwn = laneNumbers<T>() < T(int(span.length - place));
    UNROLLED for (size_t i = 0; i < vectors * count; i++) {
      store(partAt(i), isLast ? (isOwn ? held[i] : load(partAt(i))) : held[i]);
    }
  }

  template <class From, class Join>
  static INLINED void joinLines(double* __restrict to, const From* __restrict from, size_t length,
                                Join join) {
    for (size_t at = 0; at < length; at++) {
      to[at] = join(to[at], double(from[at]));
    }
  }

  template <class Join>
  void foldColumns(double* line, Join join) const {
    for (size_t width = period_; width > 1;) {
      const size_t kept = ceilDiv(width, 2);
      joinLines(line, line + kept * height_, (width - kept) * height_, join);
      width = kept;
    }
  }

  void clearParts() {
    withRule(fold_, [&](T neutral, auto) { std::fill_n(parts_.data(), size_, neutral); });
    if (fold_ == Fold::logarithms) {
      std::fill_n(parts_.data() + kRoom, size_, 1);
    }
    columns_ = 0;
  }

  void flush() {
    double* const totals = totals_.data();
    const auto carry = [&](size_t at, auto join) {
      if (hasTotals_) {
        joinLines(totals + at, parts_.data() + at, size_, join);
      } else {
        std::copy_n(parts_.data() + at, size_, totals + at);
      }
    };
    withRule(fold_, [&](T, auto join) { carry(0, join); });
    if (fold_ == Fold::logarithms) {
      carry(kRoom, [](double a, double b) { return a * b; });
      for (size_t at = 0; at < size_; at += kLanes<double>) {
        Vec<double> product = load(totals + kRoom + at);
        store(totals + at, load(totals + at) + splitOffExponent(product));
        store(totals + kRoom + at, product);
      }
    }
    hasTotals_ = true;
  }

  Fold fold_;
  /// For logarithms, the products follow the exponents.
  Buffer<T> parts_;
  Buffer<double> totals_;
  size_t height_ = 0;
  size_t period_ = 1;
  size_t size_ = 0;
  /// Since the last flush.
  size_t columns_ = 0;
  bool hasTotals_ = false;
};

}  // namespace tensorstats
