// Vectors of the widest kind that the compiler's flags allow. No other file names an instruction
// set.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#if defined(__x86_64__)
// GCC 12 mistakes the undefined vectors of its own AVX-512 header for faults.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop
#elif defined(__aarch64__)
#include <arm_neon.h>
#else
#error "The native engine needs x86-64 or AArch64."
#endif

#ifdef __AVX512F__
#define TENSORSTATS_AVX512
#endif

namespace tensorstats {

using std::size_t;

#if defined(TENSORSTATS_AVX512)
constexpr size_t kVectorBytes = 64;
#define X86(name) _mm512_##name
#elif defined(__AVX2__)
constexpr size_t kVectorBytes = 32;
#define X86(name) _mm256_##name
#elif defined(__x86_64__)
constexpr size_t kVectorBytes = 16;
#define X86(name) _mm_##name
#else
constexpr size_t kVectorBytes = 16;
#endif

#if defined(TENSORSTATS_AVX512) || defined(__aarch64__)
constexpr size_t kRegisters = 32;
#else
constexpr size_t kRegisters = 16;
#endif

/// For loops over a few vectors, which can stay in registers only if the loop is gone.
#define UNROLLED _Pragma("GCC unroll 16")
#define INLINED inline __attribute__((always_inline))

template <class T>
struct VectorOf {
  typedef T Type __attribute__((vector_size(kVectorBytes)));
};
template <class T>
using Vec = typename VectorOf<T>::Type;
/// What a comparison gives: all ones or all zeros in each lane. It also holds the bits of a `Vec`.
template <class T>
using Mask = decltype(Vec<T>{} < Vec<T>{});
template <class V>
using LaneOf = std::decay_t<decltype(V{}[0])>;

template <class T>
constexpr size_t kLanes = kVectorBytes / sizeof(T);
template <class T>
constexpr T kInfinity = std::numeric_limits<T>::infinity();
template <class T>
constexpr T kNaN = std::numeric_limits<T>::quiet_NaN();
template <class T>
constexpr int kFractionBits = std::numeric_limits<T>::digits - 1;
template <class T>
constexpr int kExponentBias = std::numeric_limits<T>::max_exponent - 1;
/// Added to this, a small whole number appears as such in the low bits.
template <class T>
constexpr T kShifter = T(int64_t{1} << kFractionBits<T>);

constexpr size_t ceilDiv(size_t count, size_t each) {
  return (count + each - 1) / each;
}

constexpr size_t roundUp(size_t count, size_t multiple) {
  return ceilDiv(count, multiple) * multiple;
}

template <class T>
INLINED Vec<T> splat(T value) {
  return value - Vec<T>{};
}

template <class T>
INLINED Vec<T> load(const T* from) {
  Vec<T> vector;
  std::memcpy(&vector, from, sizeof vector);
  return vector;
}

template <class T>
INLINED void store(T* to, Vec<T> vector) {
  // Unlike `memcpy`, this tells the compiler that only values of `T` change.
  typedef T Unaligned __attribute__((vector_size(kVectorBytes), aligned(sizeof(T))));
  *reinterpret_cast<Unaligned*>(to) = vector;
}

/// Stores only the first `count` lanes, if there are fewer than all.
template <class T>
INLINED void storeFirst(T* to, Vec<T> vector, size_t count) {
  if (count >= kLanes<T>) {
    return store(to, vector);
  }
  for (size_t lane = 0; lane < count; lane++) {
    to[lane] = vector[lane];
  }
}

template <class T>
INLINED Vec<T> laneNumbers() {
  Vec<T> numbers{};
  UNROLLED for (size_t lane = 0; lane < kLanes<T>; lane++) {
    numbers[lane] = T(lane);
  }
  return numbers;
}

template <class V>
INLINED auto bitsOf(V vector) {
  return reinterpret_cast<Mask<LaneOf<V>>>(vector);
}

template <class T>
INLINED Vec<T> fromBits(Mask<T> bits) {
  return reinterpret_cast<Vec<T>>(bits);
}

/// `b` where it is less than `a`, and otherwise `a`. So a NaN in `b` is skipped.
template <class V>
INLINED V lesser(V a, V b) {
#ifdef X86
  if constexpr (std::is_same_v<V, Vec<float>>) {
    return X86(min_ps)(b, a);
  } else if constexpr (std::is_same_v<V, Vec<double>>) {
    return X86(min_pd)(b, a);
  }
#endif
  return b < a ? b : a;
}

/// `b` where it is greater than `a`, and otherwise `a`.
template <class V>
INLINED V greater(V a, V b) {
#ifdef X86
  if constexpr (std::is_same_v<V, Vec<float>>) {
    return X86(max_ps)(b, a);
  } else if constexpr (std::is_same_v<V, Vec<double>>) {
    return X86(max_pd)(b, a);
  }
#endif
  return b > a ? b : a;
}

template <class V>
INLINED V magnitude(V x) {
  using T = LaneOf<V>;
  return fromBits<T>(bitsOf(x) & ~bitsOf(splat<T>(-0.0)));
}

template <class V>
INLINED V squareRoot(V x) {
  if constexpr (sizeof(x[0]) == 4) {
#ifdef X86
    return X86(sqrt_ps)(x);
  } else {
    return X86(sqrt_pd)(x);
#else
    return vsqrtq_f32(x);
  } else {
    return vsqrtq_f64(x);
#endif
  }
}

template <class V>
INLINED V roundDown(V x) {
#if defined(__AVX2__)
  if constexpr (sizeof(x[0]) == 4) {
    return X86(floor_ps)(x);
  } else {
    return X86(floor_pd)(x);
  }
#elif defined(__aarch64__)
  if constexpr (sizeof(x[0]) == 4) {
    return vrndmq_f32(x);
  } else {
    return vrndmq_f64(x);
  }
#else
  using T = LaneOf<V>;
  const V size = magnitude(x);
  const V rounded = (size + kShifter<T>)-kShifter<T>;
  const V nearest = fromBits<T>(bitsOf(rounded) | (bitsOf(x) ^ bitsOf(size)));
  return size < kShifter<T> ? (nearest > x ? nearest - 1 : nearest) : x;
#endif
}

/// `a - b` to the same bits, but on the multiplier, which some processors have beside the adder.
template <class V>
INLINED V subtractOnMultiplier(V a, V b) {
#if defined(__AVX2__)
  if constexpr (sizeof(a[0]) == 4) {
    return X86(fnmadd_ps)(b, splat(1.0f), a);
  } else {
    return X86(fnmadd_pd)(b, splat(1.0), a);
  }
#else
  return a - b;
#endif
}

/// `a * b + c`, rounded once or twice, whichever is faster. No result may depend on which.
INLINED Vec<float> roughMulAdd(Vec<float> a, Vec<float> b, Vec<float> c) {
#if defined(__AVX2__)
  return X86(fmadd_ps)(a, b, c);
#elif defined(__aarch64__)
  return vfmaq_f32(c, a, b);
#else
  return a * b + c;
#endif
}

/// The exponent of a positive normal number.
template <class V>
INLINED V exponentOf(V x) {
  using T = LaneOf<V>;
  using Unsigned = Vec<std::make_unsigned_t<LaneOf<Mask<T>>>>;
  const auto field = reinterpret_cast<Mask<T>>(reinterpret_cast<Unsigned>(x) >> kFractionBits<T>);
  return fromBits<T>(field | bitsOf(splat(kShifter<T>))) - (kShifter<T> + kExponentBias<T>);
}

/// The mantissa of a normal number, from 1 up to 2.
template <class V>
INLINED V mantissaOf(V x) {
  using T = LaneOf<V>;
  return fromBits<T>((bitsOf(x) & ~bitsOf(splat(-kInfinity<T>))) | bitsOf(splat<T>(1)));
}

/// `2 ** n` for a whole `n` in the normal range.
template <class V>
INLINED V powerOfTwo(V n) {
  using T = LaneOf<V>;
  using Unsigned = Vec<std::make_unsigned_t<LaneOf<Mask<T>>>>;
  const auto field = reinterpret_cast<Unsigned>(n + (kShifter<T> + kExponentBias<T>));
  return reinterpret_cast<V>(field << kFractionBits<T>);
}

enum class Order { less, lessOrEqual, equal };

/// A bit for each lane in which `a` stands to `b` in the given order.
template <Order order, class V>
INLINED unsigned lanesWhere(V a, V b) {
#if defined(TENSORSTATS_AVX512)
  constexpr int predicates[] = {_CMP_LT_OQ, _CMP_LE_OQ, _CMP_EQ_OQ};
  constexpr int predicate = predicates[int(order)];
  if constexpr (sizeof(a[0]) == 4) {
    return _mm512_cmp_ps_mask(a, b, predicate);
  } else {
    return _mm512_cmp_pd_mask(a, b, predicate);
  }
#else
  const auto holds = order == Order::less ? a < b : order == Order::equal ? a == b : a <= b;
#ifdef X86
  if constexpr (sizeof(a[0]) == 4) {
    return X86(movemask_ps)(reinterpret_cast<V>(holds));
  } else {
    return X86(movemask_pd)(reinterpret_cast<V>(holds));
  }
#else
  unsigned lanes = 0;
  UNROLLED for (size_t lane = 0; lane < kLanes<LaneOf<V>>; lane++) {
    lanes |= holds[lane] & (1u << lane);
  }
  return lanes;
#endif
#endif
}

/// Packs the chosen lanes at `to`, and returns their number. It may write a whole vector there.
template <class T>
INLINED size_t compress(T* to, Vec<T> vector, unsigned lanes) {
#if defined(TENSORSTATS_AVX512)
  if constexpr (sizeof(T) == 4) {
    store(to, _mm512_mask_compress_ps(vector, lanes, vector));
  } else {
    store(to, _mm512_mask_compress_pd(vector, lanes, vector));
  }
  return __builtin_popcount(lanes & ((1u << kLanes<T>)-1));
#else
  size_t count = 0;
  UNROLLED for (size_t lane = 0; lane < kLanes<T>; lane++) {
    to[count] = vector[lane];
    count += (lanes >> lane) & 1;
  }
  return count;
#endif
}

/// Lane `i` of the result is lane `Pick::from(i)` of `a` followed by `b`.
template <class Pick, class V, size_t... lane>
INLINED V shuffle(V a, V b, std::index_sequence<lane...>) {
#ifdef __clang__
  return __builtin_shufflevector(a, b, Pick::from(lane, sizeof...(lane))...);
#else
  return __builtin_shuffle(a, b, Mask<LaneOf<V>>{Pick::from(lane, sizeof...(lane))...});
#endif
}

template <class Pick, class V>
INLINED V shuffle(V a, V b) {
  return shuffle<Pick>(a, b, std::make_index_sequence<kLanes<LaneOf<V>>>{});
}

/// Within each `span` of lanes, alternates between `unit`s of the first halves of two vectors, or
/// of the second.
template <size_t half, size_t unit, size_t span>
struct Zip {
  static constexpr int from(size_t lane, size_t lanes) {
    const size_t place = lane % span / unit;
    const size_t start = lane - lane % span + half * span / 2 + place % 2 * lanes;
    return int(start + place / 2 * unit + lane % unit);
  }
};

template <size_t distance>
struct Swap {
  static constexpr int from(size_t lane, size_t) { return int(lane ^ distance); }
};

/// The least lane, in every lane. None may be NaN.
template <class V, size_t distance = kLanes<LaneOf<V>> / 2>
INLINED V leastLane(V x) {
  if constexpr (distance == 0) {
    return x;
  } else {
    return leastLane<V, distance / 2>(lesser(x, shuffle<Swap<distance>>(x, x)));
  }
}

INLINED void pauseBriefly() {
#ifdef X86
  _mm_pause();
#else
  asm volatile("yield");
#endif
}

#undef X86

}  // namespace tensorstats
