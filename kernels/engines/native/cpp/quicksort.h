// Sorts one long row: it is partitioned into short pieces, and a network sorts a piece in each
// lane.
#pragma once

#include <algorithm>
#include <vector>

#include "memory.h"
#include "network.h"
#include "pool.h"

namespace tensorstats {

template <class T>
class Quicksort {
 public:
  /// The values hold no NaN.
  static void sort(T* values, size_t length) {
    const Buffer<T> scratch(length);
    std::vector<Piece> pieces{{values, scratch.data(), length, 0}};
    const size_t share = std::max(kMinSharedPiece, length / (4 * threadLimit));
    const auto isLong = [share](const Piece& piece) { return piece.length > share; };
    while (threadLimit > 1 && std::any_of(pieces.begin(), pieces.end(), isLong)) {
      std::vector<Piece> halves(2 * pieces.size());
      parallelFor(pieces.size(), [&](size_t i) {
        halves[2 * i] = pieces[i];
        if (isLong(pieces[i])) {
          halves[2 * i + 1] = split(halves[2 * i]);
        }
      });
      const auto isEmpty = [](const Piece& piece) { return piece.length == 0; };
      pieces.assign(halves.begin(), std::remove_if(halves.begin(), halves.end(), isEmpty));
    }
    parallelFor(pieces.size(), [&](size_t i) {
      Quicksort sorter;
      sorter.descend(pieces[i]);
      sorter.sortWaiting();
    });
  }

 private:
  static constexpr size_t kLeaf = 32 * kLanes<T>;
  static constexpr size_t kMinSharedPiece = 1 << 14;
  /// Deeper than this the pivots are being defeated, and a heap sort takes over.
  static constexpr size_t kMaxDepth = 96;

  struct Piece {
    T* values;
    T* scratch;
    size_t length;
    size_t depth;
  };

  static T choosePivot(const Piece& piece) {
    constexpr size_t kSamples = 8;
    T samples[kSamples];
    const size_t gap = piece.length / kSamples;
    // The offset varies with the depth, so that periodic data cannot hide from the samples.
    const size_t offset = (gap / 2 + 7 * piece.depth) % gap;
    for (size_t i = 0; i < kSamples; i++) {
      samples[i] = piece.values[offset + i * gap];
    }
    sortRegisters<kSamples>(samples);
    return samples[kSamples / 2];
  }

  /// Moves the values that stand in `order` to the pivot to the front, and returns their number.
  template <Order order>
  static size_t partition(const Piece& piece, T pivot) {
    T* const values = piece.values;
    T* const scratch = piece.scratch;
    const size_t length = piece.length;
    size_t front = 0;
    size_t at = 0;
    for (; at + kLanes<T> <= length; at += kLanes<T>) {
      const Vec<T> vector = load(values + at);
      const unsigned lanes = lanesWhere<order>(vector, splat(pivot));
      compress(scratch + at - front, vector, ~lanes);
      front += compress(values + front, vector, lanes);
    }
    for (; at < length; at++) {
      const T value = values[at];
      scratch[at - front] = values[front] = value;
      front += order == Order::less ? value < pivot : value <= pivot;
    }
    std::copy_n(scratch, length - front, values + front);
    return front;
  }

  /// Leaves what is still to be sorted of the lower part in `piece`, and returns the upper part.
  static Piece split(Piece& piece) {
    if (++piece.depth > kMaxDepth) {
      std::make_heap(piece.values, piece.values + piece.length);
      std::sort_heap(piece.values, piece.values + piece.length);
      piece.length = 0;
      return piece;
    }
    const T pivot = choosePivot(piece);
    const size_t below = partition<Order::less>(piece, pivot);
    // If the pivot is the least value, all that equal it are done with.
    const size_t skipped = below > 0 ? below : partition<Order::lessOrEqual>(piece, pivot);
    const Piece upper{piece.values + skipped, piece.scratch + skipped, piece.length - skipped,
                      piece.depth};
    piece.length = below;
    return upper;
  }

  void descend(Piece piece) {
    while (piece.length > kLeaf) {
      const Piece upper = split(piece);
      descend(piece);
      piece = upper;
    }
    if (piece.length > 1) {
      waiting_[waitingCount_++] = piece;
      if (waitingCount_ == kLanes<T>) {
        sortWaiting();
      }
    }
  }

  void sortWaiting() {
    size_t longest = 0;
    for (size_t lane = 0; lane < waitingCount_; lane++) {
      longest = std::max(longest, waiting_[lane].length);
    }
    std::fill_n(vectors_.data(), longest, splat(kInfinity<T>));
    T* const cells = reinterpret_cast<T*>(vectors_.data());
    for (size_t lane = 0; lane < waitingCount_; lane++) {
      for (size_t i = 0; i < waiting_[lane].length; i++) {
        cells[i * kLanes<T> + lane] = waiting_[lane].values[i];
      }
    }
    sortLanes(vectors_.data(), longest);
    for (size_t lane = 0; lane < waitingCount_; lane++) {
      for (size_t i = 0; i < waiting_[lane].length; i++) {
        waiting_[lane].values[i] = cells[i * kLanes<T> + lane];
      }
    }
    waitingCount_ = 0;
  }

  Buffer<Vec<T>> vectors_{kLeaf};
  Piece waiting_[kLanes<T>];
  size_t waitingCount_ = 0;
};

}  // namespace tensorstats
