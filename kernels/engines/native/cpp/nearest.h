// See `NearestJob` in kernels/contracts/nearest.ts.
#pragma once

#include <optional>

#include "pool.h"
#include "tiles.h"

namespace tensorstats {

template <class T>
struct Neighbour {
  T distance = kNaN<T>;
  uint32_t index = 0;

  /// By distance, NaN last, and then by index.
  bool operator<(const Neighbour& other) const {
    if (std::isnan(other.distance)) {
      return !std::isnan(distance) || index < other.index;
    }
    return distance < other.distance || (distance == other.distance && index < other.index);
  }
};

/// The least of each lane over some vectors, skipping NaN.
template <class T>
INLINED Vec<T> leastOf(Line<T> line, size_t vectors) {
  Vec<T> even = splat(kInfinity<T>);
  Vec<T> odd = vectors % 2 ? lesser(even, line[vectors - 1]) : even;
  for (size_t i = 0; i + 1 < vectors; i += 2) {
    even = lesser(even, line[i]);
    odd = lesser(odd, line[i + 1]);
  }
  return lesser(even, odd);
}

/// Offers the distances to the rows from `first` on. Returns whether one of them was the best yet.
template <class T>
INLINED bool offerLine(Neighbour<T>& best, Line<T> line, size_t vectors, size_t first) {
  const Vec<T> lows = leastOf(line, vectors);
  if (!std::isnan(best.distance) && !lanesWhere<Order::less>(lows, splat(best.distance))) {
    return false;
  }
  // Where the least lies is anyone's guess, so it is found without a branch.
  const Vec<T> least = leastLane(lows);
  Vec<T> places = splat(kInfinity<T>);
  for (size_t i = vectors; i-- > 0;) {
    places = line[i] == least ? splat(T(int(i * kLanes<T>))) : places;
  }
  const T place = leastLane(places + laneNumbers<T>())[0];
  if (place == kInfinity<T>) {
    return false;
  }
  best = {least[0], uint32_t(first + int(place))};
  return true;
}

template <class T>
class Nearest {
 public:
  explicit Nearest(Request& request)
      : metric_(request),
        aRows_(request.integer()),
        bRows_(request.integer(1)),
        k_(request.integer(1, bRows_)),
        height_(request.integer(1)),
        width_(request.integer(1)),
        tags_(request.integer(0, 64)),
        a_(request.input<T>(sizeOf(aRows_, metric_.rowLength()))),
        b_(request.input<T>(sizeOf(bRows_, metric_.rowLength()))),
        aTags_(request.input<T>(sizeOf(aRows_, tags_))),
        bTags_(request.input<T>(sizeOf(bRows_, tags_))),
        indices_(request.output<T>(sizeOf(aRows_, k_))),
        distances_(request.output<T>(sizeOf(aRows_, k_))) {
    if (request.flag()) {
      require(k_ == 1, "a ranking finds only one neighbour");
      adjust_.emplace(request, 1 + 2 * tags_);
      horizon_.emplace(request, 1 + tags_);
    }
  }

  void run() {
    const size_t across = ceilDiv(bRows_, width_);
    // With several tasks to a band of rows, each leaves its own lists, and those are merged.
    std::vector<Neighbour<T>> found(across > 1 ? sizeOf(aRows_, across, k_) : 0);
    PerThread<Search> searches;
    parallelFor(ceilDiv(aRows_, height_) * across, [&](size_t task) {
      const size_t top = task / across * height_;
      const size_t rows = std::min(height_, aRows_ - top);
      const size_t start = task % across * width_;
      Neighbour<T>* const lists =
          searches.get(*this).run(top, rows, start, std::min(start + width_, bRows_));
      for (size_t i = 0; i < rows; i++) {
        if (across > 1) {
          std::copy_n(lists + i * k_, k_, &found[((top + i) * across + task % across) * k_]);
        } else {
          publish(top + i, lists + i * k_, k_);
        }
      }
    });
    for (size_t row = 0; across > 1 && row < aRows_; row++) {
      publish(row, &found[row * across * k_], across * k_);
    }
  }

 private:
  using List = Neighbour<T>*;

  class Search {
   public:
    explicit Search(const Nearest& job) : job_(job), tiles_(job.metric_) {
      if (job.adjust_) {
        adjust_.emplace(*job.adjust_).prepare(1);
        horizon_.emplace(*job.horizon_).prepare(1);
        tagLines_.reserve(job.tags_ * kLine<T>);
      }
    }

    /// For each row, the `k` nearest among rows `start` up to `end` of `b`, in no order.
    List run(size_t top, size_t rows, size_t start, size_t end) {
      const size_t k = job_.k_;
      const size_t length = job_.metric_.rowLength();
      // A vacancy comes after every row, except where NaN means that there is no neighbour.
      lists_.assign(rows * k, {kNaN<T>, k > 1 ? ~uint32_t{0} : 0});
      horizons_.assign(rows, kInfinity<T>);
      for (size_t col = start; col < end; col += kLine<T>) {
        const size_t cols = std::min(kLine<T>, end - col);
        const size_t vectors = ceilDiv(cols, kLanes<T>);
        hasTagLines_ = false;
        const auto receive = [&](size_t i, Machine<T>& finish) {
          finish.run(cols);
          if (k > 1) {
            offerToHeap(&lists_[i * k], finish.result(), cols, col);
          } else if (!adjust_) {
            offerLine(lists_[i], finish.result(), vectors, col);
          } else if (isWithin(leastOf(finish.result(), vectors), horizons_[i])) {
            offerAdjusted(i, top + i, finish.result(), cols, col);
          }
        };
        tiles_.measure(job_.a_ + top * length, rows, job_.b_ + col * length, cols, receive);
      }
      return lists_.data();
    }

   private:
    static bool isWithin(Vec<T> distances, T horizon) {
      return lanesWhere<Order::lessOrEqual>(distances, splat(horizon));
    }

    /// The heap has its farthest neighbour on top.
    void offerToHeap(List heap, Line<T> line, size_t cols, size_t first) const {
      const size_t k = job_.k_;
      for (size_t at = 0; at < cols; at += kLanes<T>) {
        const Vec<T> distances = line[at / kLanes<T>];
        const T bound = heap->distance;
        unsigned lanes = std::isnan(bound) ? (1u << kLanes<T>)-1
                                           : lanesWhere<Order::less>(distances, splat(bound));
        for (; lanes; lanes &= lanes - 1) {
          const size_t lane = __builtin_ctz(lanes);
          const Neighbour<T> candidate{distances[lane], uint32_t(first + at + lane)};
          if (at + lane < cols && candidate < *heap) {
            std::pop_heap(heap, heap + k);
            heap[k - 1] = candidate;
            std::push_heap(heap, heap + k);
          }
        }
      }
    }

    void offerAdjusted(size_t i, size_t row, Line<T> line, size_t cols, size_t first) {
      const size_t tags = job_.tags_;
      size_t from = 0;
      size_t to = ceilDiv(cols, kLanes<T>);
      while (from + 1 < to && !isWithin(line[from], horizons_[i])) {
        from++;
      }
      while (to > from + 1 && !isWithin(line[to - 1], horizons_[i])) {
        to--;
      }
      if (!std::exchange(hasTagLines_, true)) {
        packPanels(job_.bTags_ + first * tags, tags, cols, tags, kLine<T>, tagLines_.data());
      }
      line.step ? adjust_->bind(0, line.at + from * kLanes<T>) : adjust_->bindValue(0, *line.at);
      for (size_t tag = 0; tag < tags; tag++) {
        adjust_->bindValue(1 + tag, job_.aTags_[row * tags + tag]);
        adjust_->bind(1 + tags + tag, tagLines_.data() + tag * kLine<T> + from * kLanes<T>);
      }
      adjust_->run((to - from) * kLanes<T>);
      if (offerLine(lists_[i], adjust_->result(), to - from, first + from * kLanes<T>)) {
        horizon_->bindValue(0, lists_[i].distance);
        for (size_t tag = 0; tag < tags; tag++) {
          horizon_->bindValue(1 + tag, job_.aTags_[row * tags + tag]);
        }
        horizon_->runInto(&horizons_[i], 1);
      }
    }

    const Nearest& job_;
    Tiles<T> tiles_;
    std::optional<Machine<T>> adjust_;
    std::optional<Machine<T>> horizon_;
    std::vector<Neighbour<T>> lists_;
    /// No distance above a row's horizon can be adjusted to beat its best.
    std::vector<T> horizons_;
    Buffer<T> tagLines_;
    bool hasTagLines_ = false;
  };

  void publish(size_t row, List candidates, size_t count) const {
    if (count > 1) {
      std::partial_sort(candidates, candidates + k_, candidates + count);
    }
    for (size_t i = 0; i < k_; i++) {
      indices_[row * k_ + i] = T(candidates[i].index);
      distances_[row * k_ + i] = candidates[i].distance;
    }
  }

  Metric<T> metric_;
  size_t aRows_;
  size_t bRows_;
  size_t k_;
  /// Of a task's tile.
  size_t height_;
  size_t width_;
  size_t tags_;
  const T* a_;
  const T* b_;
  const T* aTags_;
  const T* bTags_;
  T* indices_;
  T* distances_;
  std::optional<Code> adjust_;
  std::optional<Code> horizon_;
};

}  // namespace tensorstats
