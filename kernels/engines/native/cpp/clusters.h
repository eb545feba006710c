// See kernels/engines/cpu/clusters.ts. A column of the matrix misses the cache at every entry, so
// distances are fetched in batches, with nothing to wait for in between.
#pragma once

#include "pool.h"
#include "recurrences.h"
#include "request.h"

namespace tensorstats {

template <class T>
class Clusters {
 protected:
  static constexpr size_t kBatch = 512;

  explicit Clusters(Request& request)
      : size_(request.integer(1)),
        n_(request.integer(2)),
        count_(request.integer(1, n_)),
        data_(request.output<T>(size_, Pages::asTheyAre)),
        bases_(request.input<int32_t>(n_)),
        active_(request.input<int32_t>(count_)) {}

  // Checking the tables beforehand would take as long as the work, so each use is held within
  // bounds.
  size_t clusterAt(size_t place) const { return std::min<size_t>(active_[place], n_ - 1); }

  T& between(size_t i, size_t j) const {
    return data_[std::min<size_t>(bases_[std::min(i, j)] + std::max(i, j), size_ - 1)];
  }

  size_t size_;
  size_t n_;
  size_t count_;
  T* data_;
  const int32_t* bases_;
  const int32_t* active_;
};

template <class T>
class FindClosest : Clusters<T> {
 public:
  explicit FindClosest(Request& request)
      : Clusters<T>(request),
        cluster_(request.indexBelow(this->n_)),
        start_(request.integer(0, this->count_)),
        closest_(request.output<int32_t>(1)) {}

  void run() {
    constexpr size_t kBlock = 4 * Clusters<T>::kBatch;
    std::vector<Found> parts(ceilDiv(this->count_ - start_, kBlock));
    parallelBlocks(this->count_ - start_, kBlock, [&](size_t from, size_t to) {
      Found best;
      for (size_t place = start_ + from; place < start_ + to; place++) {
        if (const size_t other = this->clusterAt(place); other != cluster_) {
          best.offer({this->between(cluster_, other), int32_t(other)});
        }
      }
      parts[from / kBlock] = best;
    });
    Found best;
    for (const Found& part : parts) {
      best.offer(part);
    }
    *closest_ = best.cluster;
  }

 private:
  struct Found {
    T distance = kInfinity<T>;
    int32_t cluster = -1;

    INLINED void offer(const Found& other) {
      if (__builtin_expect(other.distance < distance || cluster < 0, false)) {
        *this = other;
      }
    }
  };

  size_t cluster_;
  size_t start_;
  int32_t* closest_;
};

template <class T>
class Unite : Clusters<T> {
 public:
  explicit Unite(Request& request)
      : Clusters<T>(request),
        method_(request.choice<Recurrence>()),
        x_(request.indexBelow(this->n_)),
        y_(request.indexBelow(this->n_)),
        sizes_(request.input<double>(this->n_)),
        merged_(request.output<T>(this->count_)) {}

  void run() {
    const double height = this->between(x_, y_);
    parallelBlocks(this->count_, kBatch, [&](size_t from, size_t to) { unite(from, to, height); });
  }

 private:
  using Clusters<T>::kBatch;

  void unite(size_t from, size_t to, double height) const {
    double toX[kBatch] = {};
    double toY[kBatch] = {};
    double sizes[kBatch] = {};
    for (size_t i = 0; i < to - from; i++) {
      if (const size_t k = this->clusterAt(from + i); k != y_) {
        toX[i] = this->between(k, x_);
        toY[i] = this->between(k, y_);
        sizes[i] = sizes_[k];
      }
    }
    for (size_t i = 0; i < to - from; i += kLanes<double>) {
      store(toY + i, update(method_, load(toX + i), load(toY + i), splat(height), splat(sizes_[x_]),
                            splat(sizes_[y_]), load(sizes + i)));
    }
    for (size_t i = 0; i < to - from; i++) {
      if (const size_t k = this->clusterAt(from + i); k != y_) {
        this->between(k, y_) = merged_[from + i] = T(toY[i]);
      }
    }
  }

  Recurrence method_;
  size_t x_;
  size_t y_;
  const double* sizes_;
  T* merged_;
};

}  // namespace tensorstats
