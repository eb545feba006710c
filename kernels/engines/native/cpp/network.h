// Batcher's bitonic sorting network on vectors, so that each lane is sorted without a branch or a
// shuffle. Several stages at a time run in registers.
#pragma once

#include "simd.h"

namespace tensorstats {

/// Of two equal values, such as 0 and -0, each is kept once.
template <class V>
INLINED void putInOrder(V& a, V& b) {
  const V low = lesser(a, b);
  b = greater(b, a);
  a = low;
}

/// Sorts `count` vectors that rise and then fall, or the reverse.
template <size_t count, class V>
INLINED void mergeRegisters(V* x) {
  if constexpr (count > 1) {
    UNROLLED for (size_t i = 0; i < count / 2; i++) {
      putInOrder(x[i], x[i + count / 2]);
    }
    mergeRegisters<count / 2>(x);
    mergeRegisters<count / 2>(x + count / 2);
  }
}

template <size_t count, class V>
INLINED void sortRegisters(V* x) {
  if constexpr (count > 1) {
    sortRegisters<count / 2>(x);
    sortRegisters<count / 2>(x + count / 2);
    UNROLLED for (size_t i = 0; i < count / 2; i++) {
      putInOrder(x[i], x[count - 1 - i]);
    }
    mergeRegisters<count / 2>(x);
    mergeRegisters<count / 2>(x + count / 2);
  }
}

/// One sweep over groups of `radix` vectors, `stride` apart. Blocks of `size` alternate in
/// direction.
template <size_t radix, bool isFirst, class V>
void networkSweep(V* vectors, size_t count, size_t size, size_t stride) {
  for (size_t group = 0; group < count; group += radix * stride) {
    const bool descending = group & size;
    const ptrdiff_t step = descending ? -ptrdiff_t(stride) : ptrdiff_t(stride);
    V* const first = vectors + group + (descending ? (radix - 1) * stride : 0);
    for (V* at = first; at < first + stride; at++) {
      V x[radix];
      UNROLLED for (size_t i = 0; i < radix; i++) {
        x[i] = at[ptrdiff_t(i) * step];
      }
      isFirst ? sortRegisters<radix>(x) : mergeRegisters<radix>(x);
      UNROLLED for (size_t i = 0; i < radix; i++) {
        at[ptrdiff_t(i) * step] = x[i];
      }
    }
  }
}

/// How many vectors `sortLanes` needs room for.
inline size_t networkSize(size_t length) {
  size_t size = 8;
  while (size < length) {
    size *= 2;
  }
  return size;
}

/// Sorts each lane of `length` vectors, which hold no NaN.
template <class V>
void sortLanes(V* vectors, size_t length) {
  const size_t padded = networkSize(length);
  for (size_t at = length; at < padded; at++) {
    vectors[at] = splat(kInfinity<LaneOf<V>>);
  }
  // Whole blocks of padding are in order either way.
  networkSweep<8, true>(vectors, roundUp(length, 8), 8, 1);
  for (size_t size = 16; size <= padded; size *= 2) {
    const size_t used = roundUp(length, size);
    for (size_t span = size; span > 1;) {
      if (span == 16 && kRegisters > 16) {
        networkSweep<16, false>(vectors, used, size, span /= 16);
      } else if (span >= 8 && span != 16) {
        networkSweep<8, false>(vectors, used, size, span /= 8);
      } else if (span >= 4) {
        networkSweep<4, false>(vectors, used, size, span /= 4);
      } else {
        networkSweep<2, false>(vectors, used, size, span /= 2);
      }
    }
  }
}

}  // namespace tensorstats
