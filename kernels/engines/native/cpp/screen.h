// Finds most rows' nearest centre by the score |c|² / 2 - x·c in float32, which takes one
// instruction for a vector of coordinates where the distance takes three. A centre that wins by
// more than all rounding could account for is also the one that the distances would pick.
#pragma once

#include <vector>

#include "matrix.h"
#include "memory.h"

namespace tensorstats {

/// The centres about their mean, in a unit that puts the farthest at a distance of 1.
template <class T>
struct ScreenedCentres {
  static constexpr size_t kAtOnce = 4;

  ScreenedCentres(const T* centres, size_t centreCount, size_t dimCount)
      : count(roundUp(centreCount, kAtOnce)),
        dims(dimCount),
        origin(dims),
        negated(count * dims),
        halfSquares(count, kInfinity<float>) {
    for (size_t at = 0; at < centreCount * dims; at++) {
      origin[at % dims] += centres[at] / T(centreCount);
    }
    std::vector<double> squares(centreCount);
    double greatest = 0;
    for (size_t at = 0; at < centreCount * dims; at++) {
      const double offset = centres[at] - origin[at % dims];
      greatest = std::max(greatest, squares[at / dims] += offset * offset);
    }
    // Nothing is certain where the squares of the distances themselves could leave their range.
    const double least = std::numeric_limits<T>::min() * 0x1p60;
    scale = greatest > least && greatest < 1 / least ? T(1 / std::sqrt(greatest)) : kNaN<T>;
    for (size_t centre = 0; centre < centreCount; centre++) {
      float* const group = negated.data() + centre / kAtOnce * kAtOnce * dims;
      for (size_t k = 0; k < dims; k++) {
        group[k * kAtOnce + centre % kAtOnce] = -inUnits(centres[centre * dims + k], k);
      }
      halfSquares[centre] = float(squares[centre] * scale * scale / 2);
    }
  }

  INLINED float inUnits(T coordinate, size_t k) const {
    return float((coordinate - origin[k]) * scale);
  }

  size_t count;
  size_t dims;
  std::vector<T> origin;
  T scale;
  /// Groups of `kAtOnce` centres, coordinate by coordinate.
  std::vector<float> negated;
  std::vector<float> halfSquares;
};

template <class T>
class Screen {
 public:
  static constexpr int32_t kUnsure = -1;

  explicit Screen(const ScreenedCentres<T>& centres)
      : centres_(centres), rows_(kRows * centres.dims), panel_(kRows * centres.dims) {
    std::fill_n(panel_.data(), kRows * centres.dims, 0);
  }

  void label(const T* rows, size_t count, int32_t* labels) {
    for (size_t first = 0; first < count; first += kRows) {
      const size_t height = std::min(kRows, count - first);
      pack(rows + first * centres_.dims, height);
      rank(height, labels + first);
    }
  }

 private:
  using V = Vec<float>;
  static constexpr size_t kVectors = kRegisters > 16 ? 4 : 3;
  static constexpr size_t kRows = kVectors * kLanes<float>;
  static constexpr size_t kAtOnce = ScreenedCentres<T>::kAtOnce;

  void pack(const T* __restrict rows, size_t height) {
    const size_t dims = centres_.dims;
    const T* __restrict const origin = centres_.origin.data();
    const T scale = centres_.scale;
    float* __restrict const converted = rows_.data();
    for (size_t row = 0; row < height; row++) {
      for (size_t k = 0; k < dims; k++) {
        converted[row * dims + k] = float((rows[row * dims + k] - origin[k]) * scale);
      }
    }
    transpose(converted, dims, height, dims, panel_.data(), kRows);
  }

  void rank(size_t height, int32_t* labels) const {
    const size_t dims = centres_.dims;
    const float* const panel = panel_.data();
    V least[kVectors], second[kVectors], nearest[kVectors];
    for (size_t i = 0; i < kVectors; i++) {
      least[i] = second[i] = nearest[i] = splat(kInfinity<float>);
    }
    for (size_t first = 0; first < centres_.count; first += kAtOnce) {
      const float* const group = centres_.negated.data() + first * dims;
      V scores[kAtOnce][kVectors];
      UNROLLED for (size_t j = 0; j < kAtOnce * kVectors; j++) {
        scores[j / kVectors][j % kVectors] = splat(centres_.halfSquares[first + j / kVectors]);
      }
      for (size_t k = 0; k < dims; k++) {
        UNROLLED for (size_t j = 0; j < kAtOnce; j++) {
          const V centre = splat(group[k * kAtOnce + j]);
          UNROLLED for (size_t i = 0; i < kVectors; i++) {
            scores[j][i] =
                roughMulAdd(load(panel + k * kRows + i * kLanes<float>), centre, scores[j][i]);
          }
        }
      }
      UNROLLED for (size_t i = 0; i < kVectors; i++) {
        UNROLLED for (size_t j = 0; j < kAtOnce; j++) {
          const V score = scores[j][i];
          second[i] = lesser(second[i], greater(score, least[i]));
          nearest[i] = score < least[i] ? splat(float(int(first + j))) : nearest[i];
          least[i] = lesser(least[i], score);
        }
      }
    }
    // Two scores, and the two distances, each err by about dims roundings of (|x| + 1)² / 2.
    const float tolerance = float(4 * dims + 32) * 0x1p-24f;
    for (size_t i = 0; i * kLanes<float> < height; i++) {
      V squares = splat(1.0f);
      for (size_t k = 0; k < dims; k++) {
        const V x = load(panel + k * kRows + i * kLanes<float>);
        squares = roughMulAdd(x, x, squares);
      }
      const V sure =
          second[i] - least[i] > squares * tolerance ? nearest[i] : splat(float(kUnsure));
      storeFirst(labels + i * kLanes<float>, __builtin_convertvector(sure, Vec<int32_t>),
                 height - i * kLanes<float>);
    }
  }

  const ScreenedCentres<T>& centres_;
  Buffer<float> rows_;
  Buffer<float> panel_;
};

}  // namespace tensorstats
