// See `Draw` in kernels/engines/cpu/random.ts. Each lane runs a generator of its own.
#pragma once

#include "pool.h"
#include "request.h"

namespace tensorstats {

template <class T>
class Draw {
 public:
  explicit Draw(Request& request)
      : generators_(request.integer()),
        length_(request.integer(1)),
        values_(request.input<T>(length_)),
        output_(request.output<T>(sizeOf(generators_, length_))),
        states_(request.output<int32_t>(sizeOf(generators_, 4))) {}

  void run() {
    parallelBlocks(generators_, kGenerators,
                   [&](size_t start, size_t end) { drawRows(start, end - start); });
  }

 private:
  static constexpr size_t kGenerators = kLanes<uint32_t>;
  static constexpr size_t kBatch = 128;
  using Words = Vec<uint32_t>;

  static INLINED Words rotateLeft(Words word, int bits) {
    return (word << bits) | (word >> (32 - bits));
  }

  /// The upper 26 bits of the next output of xoshiro128**.
  static INLINED Words next(Words* state) {
    const Words output = rotateLeft(state[1] * 5, 7) * 9;
    const Words shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotateLeft(state[3], 11);
    return output >> 6;
  }

  void drawRows(size_t first, size_t rows) const {
    Words state[4] = {};
    for (size_t at = 0; at < 4 * rows; at++) {
      state[at % 4][at / 4] = uint32_t(states_[4 * first + at]);
    }
    const double length = double(length_);
    for (size_t start = 0; start < length_; start += kBatch) {
      const size_t count = std::min(kBatch, length_ - start);
      uint32_t highs[kBatch * kGenerators];
      uint32_t lows[kBatch * kGenerators];
      int32_t places[kBatch * kGenerators];
      for (size_t i = 0; i < count; i++) {
        store(highs + i * kGenerators, next(state));
        store(lows + i * kGenerators, next(state));
      }
      // The share is at most 1 - 2^-53, so its product with the length is less than that.
      for (size_t at = 0; at < count * kGenerators; at++) {
        const double share = (int32_t(highs[at]) * 0x1p26 + int32_t(lows[at]) + 0.5) * 0x1p-52;
        places[at] = int32_t(share * length);
      }
      for (size_t row = 0; row < rows; row++) {
        T* const to = output_ + (first + row) * length_ + start;
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++) {
          to[i] = values_[places[i * kGenerators + row]];
        }
      }
    }
    for (size_t at = 0; at < 4 * rows; at++) {
      states_[4 * first + at] = int32_t(state[at % 4][at / 4]);
    }
  }

  size_t generators_;
  size_t length_;
  const T* values_;
  T* output_;
  int32_t* states_;
};

}  // namespace tensorstats
