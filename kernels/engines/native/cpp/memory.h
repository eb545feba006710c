#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <new>

#include "simd.h"

namespace tensorstats {

/// Fresh memory is mapped at its first use, which for small pages can take longer than the work.
inline void preferHugePages([[maybe_unused]] void* data, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr size_t kHugePage = size_t{2} << 20;
  if (bytes >= 2 * kHugePage) {
    const auto start = reinterpret_cast<uintptr_t>(data);
    const uintptr_t first = roundUp(start, kHugePage);
    const size_t length = (start + bytes - first) / kHugePage * kHugePage;
    madvise(reinterpret_cast<void*>(first), length, MADV_HUGEPAGE);
  }
#endif
}

/// Asks for `length` values from `start` on, which may lie past the end of their array.
template <class T>
INLINED void prefetch(const T* array, size_t start, size_t length) {
  const uintptr_t first = reinterpret_cast<uintptr_t>(array) + start * sizeof(T);
  for (size_t at = 0; at < length * sizeof(T); at += 64) {
    __builtin_prefetch(reinterpret_cast<const void*>(first + at), 0, 2);
  }
}

/// Working space: uninitialised, aligned, and with room for a last vector that runs over.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(size_t size) { reserve(size); }

  /// Makes room for `size` values. What it held may be lost.
  T* reserve(size_t size) {
    if (!block_ || size > capacity_) {
      constexpr size_t kCacheLine = 64;
      block_.reset();
      if (size < std::numeric_limits<size_t>::max() / 2 / sizeof(T)) {
        block_.reset(std::malloc(size * sizeof(T) + kCacheLine + kVectorBytes));
      }
      if (!block_) {
        throw std::bad_alloc();
      }
      data_ = reinterpret_cast<T*>(roundUp(reinterpret_cast<uintptr_t>(block_.get()), kCacheLine));
      capacity_ = size;
      preferHugePages(data_, size * sizeof(T));
    }
    return data_;
  }

  T* data() const { return data_; }
  T& operator[](size_t index) const { return data_[index]; }

 private:
  struct Free {
    void operator()(void* block) const { std::free(block); }
  };
  std::unique_ptr<void, Free> block_;
  T* data_ = nullptr;
  size_t capacity_ = 0;
};

}  // namespace tensorstats
