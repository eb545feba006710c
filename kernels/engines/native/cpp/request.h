// The boundary. A routine reads all that it is given from a `Request`, which checks every size and
// index, so the code behind it checks nothing. No JavaScript runs until the routine has returned,
// and so no buffer can be detached or resized under it.
#pragma once

#include <stdexcept>
#include <vector>

#include "memory.h"

namespace tensorstats {

inline void require(bool condition, const char* fault) {
  if (!condition) {
    throw std::invalid_argument(fault);
  }
}

constexpr size_t kMaxLength = (size_t{1} << 31) - 1;

/// The size of an array with the given lengths.
template <class... Lengths>
size_t sizeOf(Lengths... lengths) {
  require((double(lengths) * ...) <= 0x1p40, "an array is too large");
  return (size_t(lengths) * ...);
}

enum class Element { float32, float64, int32 };

/// Asking for huge pages helps an array that has not been written to yet, and takes a system call.
enum class Pages { huge, asTheyAre };

struct TypedArray {
  Element element;
  void* data;
  size_t length;
};

/// A list of numbers that describes a job, and the job's arrays. Both are read in order.
class Request {
 public:
  Request(std::vector<double> numbers, std::vector<TypedArray> arrays)
      : numbers_(std::move(numbers)), arrays_(std::move(arrays)) {}

  bool isSinglePrecision() const {
    return !arrays_.empty() && arrays_[0].element == Element::float32;
  }

  double number() {
    require(nextNumber_ < numbers_.size(), "the description is cut short");
    return numbers_[nextNumber_++];
  }

  size_t integer(size_t least = 0, size_t most = kMaxLength) {
    const double value = number();
    require(value >= double(least) && value <= double(most) && value == std::floor(value),
            "a size or an index is out of range");
    return size_t(value);
  }

  size_t indexBelow(size_t end) {
    require(end > 0, "an index refers to an empty list");
    return integer(0, end - 1);
  }

  bool flag() { return integer(0, 1) == 1; }

  template <class Enum>
  Enum choice() {
    return Enum(indexBelow(size_t(Enum::count)));
  }

  /// A length, and then that many items, each of which `read` takes from this request.
  template <class Read>
  auto list(const Read& read) {
    std::vector<decltype(read())> items;
    for (size_t left = integer(0, numbers_.size() - nextNumber_); left > 0; left--) {
      items.push_back(read());
    }
    return items;
  }

  template <class T>
  const T* input(size_t size) {
    return array<T>(size);
  }

  template <class T>
  T* output(size_t size, Pages pages = Pages::huge) {
    T* const data = array<T>(size);
    if (pages == Pages::huge) {
      preferHugePages(data, size * sizeof(T));
    }
    return data;
  }

 private:
  template <class T>
  T* array(size_t size) {
    constexpr Element element = std::is_same_v<T, float>    ? Element::float32
                                : std::is_same_v<T, double> ? Element::float64
                                                            : Element::int32;
    require(nextArray_ < arrays_.size(), "an array is missing");
    const TypedArray& array = arrays_[nextArray_++];
    require(array.element == element, "an array has the wrong type");
    require(array.length >= size,
            "an array is shorter than its shape; its buffer may have been detached or resized");
    return static_cast<T*>(array.data);
  }

  std::vector<double> numbers_;
  std::vector<TypedArray> arrays_;
  size_t nextNumber_ = 0;
  size_t nextArray_ = 0;
};

}  // namespace tensorstats
