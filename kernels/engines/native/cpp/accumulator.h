#pragma once

#include "machine.h"

namespace tensorstats {

/// `logarithms` sums the logarithms of its terms. In the order of `FOLDS` in ../rows.ts.
enum class Fold { sum, min, max, logarithms, count };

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

/// Folds lines of terms place by place: a few in their own precision, and those results in float64.
/// Logarithms are summed as a product of mantissas and a sum of exponents, so a row needs only one.
template <class T>
class Accumulator {
 public:
  explicit Accumulator(Fold fold) : fold_(fold), parts_(2 * kLine<T>), totals_(2 * kLine<T>) {}

  /// Begins anew, for lines of at most this length.
  void start(size_t length) {
    length_ = roundUp(length, kLanes<T>);
    hasTotals_ = false;
    clearParts();
  }

  void add(Line<T> terms, size_t length) {
    T* const parts = parts_.data();
    if (fold_ == Fold::logarithms) {
      forEachTerm(terms, length, 1, [parts](size_t at, V term) {
        const V exponent = splitOffExponent(term);
        store(parts + at, load(parts + at) + exponent);
        store(parts + kLine<T> + at, load(parts + kLine<T> + at) * term);
      });
    } else {
      withRule(fold_, [&](T neutral, auto join) {
        forEachTerm(terms, length, neutral, [parts, join](size_t at, V term) {
          store(parts + at, join(load(parts + at), term));
        });
      });
    }
    if (++lines_ == kLinesToFlush) {
      flush();
      clearParts();
    }
  }

  /// The result for each of `height` rows, where a line holds `width` columns one after another.
  const double* finish(size_t height, size_t width) {
    flush();
    double* const totals = totals_.data();
    withRule(fold_, [&](double, auto join) { foldColumns(totals, height, width, join); });
    if (fold_ == Fold::logarithms) {
      double* const products = totals + kLine<T>;
      foldColumns(products, height, width, [](auto a, auto b) { return a * b; });
      for (size_t row = 0; row < height; row++) {
        // A mantissa near 1 keeps the two terms from cancelling.
        const int shift = std::isnormal(products[row]) ? std::ilogb(products[row] * M_SQRT2) : 0;
        totals[row] = std::log(std::ldexp(products[row], -shift)) + (totals[row] + shift) * M_LN2;
      }
    }
    return totals;
  }

 private:
  using V = Vec<T>;
  static constexpr size_t kLinesToFlush = sizeof(T) == 4 ? 32 : 256;

  template <class Visit>
  static INLINED void forEachTerm(Line<T> terms, size_t length, T neutral, Visit visit) {
    const size_t whole = length / kLanes<T>;
#pragma GCC unroll 2
    for (size_t i = 0; i < whole; i++) {
      visit(i * kLanes<T>, terms[i]);
    }
    if (const size_t rest = length % kLanes<T>) {
      visit(whole * kLanes<T>, laneNumbers<T>() < T(rest) ? terms[whole] : splat(neutral));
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
  static void foldColumns(double* line, size_t height, size_t width, Join join) {
    while (width > 1) {
      const size_t kept = ceilDiv(width, 2);
      joinLines(line, line + kept * height, (width - kept) * height, join);
      width = kept;
    }
  }

  void clearParts() {
    withRule(fold_, [&](T neutral, auto) { std::fill_n(parts_.data(), length_, neutral); });
    if (fold_ == Fold::logarithms) {
      std::fill_n(parts_.data() + kLine<T>, length_, 1);
    }
    lines_ = 0;
  }

  void flush() {
    double* const totals = totals_.data();
    const auto carry = [&](size_t at, auto join) {
      if (hasTotals_) {
        joinLines(totals + at, parts_.data() + at, length_, join);
      } else {
        std::copy_n(parts_.data() + at, length_, totals + at);
      }
    };
    withRule(fold_, [&](T, auto join) { carry(0, join); });
    if (fold_ == Fold::logarithms) {
      carry(kLine<T>, [](double a, double b) { return a * b; });
      for (size_t at = 0; at < length_; at += kLanes<double>) {
        Vec<double> product = load(totals + kLine<T> + at);
        store(totals + at, load(totals + at) + splitOffExponent(product));
        store(totals + kLine<T> + at, product);
      }
    }
    hasTotals_ = true;
  }

  Fold fold_;
  /// A line each, and for logarithms a second one of products.
  Buffer<T> parts_;
  Buffer<double> totals_;
  size_t length_ = 0;
  size_t lines_ = 0;
  bool hasTotals_ = false;
};

}  // namespace tensorstats
