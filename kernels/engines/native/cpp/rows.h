// Runs a row program: every step on one group of rows, while that is in cache, and then the next
// group. Arrays are used where they lie if their layout is the group's, and copied otherwise.
#pragma once

#include <numeric>

#include "inversions.h"
#include "pass.h"
#include "program.h"
#include "tally.h"

namespace tensorstats {

template <class T>
class RowProgram {
 public:
  explicit RowProgram(Request& request)
      : rows_(request.integer(1)),
        chunkRows_(request.integer(1)),
        groupRows_(request.integer(1, chunkRows_)),
        sideBySide_(request.flag()) {
    nodes_ = request.list([&] { return Node<T>(request, rows_); });
    steps_ = request.list([&] { return Step(request, nodes_); });
    passes_.resize(steps_.size());
  }

  void run() {
    Group shared(nodes_.size());
    for (size_t id = 0; id < nodes_.size(); id++) {
      const Node<T>& node = nodes_[id];
      if (node.isShared) {
        T* const data = node.array ? node.array : shared.buffers[id].reserve(node.cols);
        shared.matrices[id] = {data, 1, node.cols, 0, node.cols > 1, data + node.cols};
        shared.matrices[id].isCold = node.cols > kCachedValues;
      }
    }
    runSharedSteps(shared);

    PerThread<Group> groups;
    const auto runChunk = [&](size_t start, size_t end) {
      Group& group = groups.get(shared.matrices);
      for (size_t first = start; first < end; first += groupRows_) {
        runGroup(group, first, std::min(groupRows_, end - first));
      }
    };
    if (rows_ == 1) {
      return;
    }
    if (hasFewLongChunks()) {
      runChunk(0, rows_);
    } else {
      parallelBlocks(rows_, chunkRows_, runChunk);
    }
  }

 private:
  using Role = typename Node<T>::Role;
  using Matrices = std::vector<Matrix<T>>;

  static constexpr size_t kLinesToAMap = 256;
  static constexpr size_t kCachedValues = 1 << 18;

  struct Group {
    explicit Group(size_t nodes) : matrices(nodes), buffers(nodes) {}
    explicit Group(const Matrices& shared) : matrices(shared), buffers(shared.size()) {}

    Matrices matrices;
    std::vector<Buffer<T>> buffers;
    Matrices operands;
    bool isAtEnd = false;
  };

  /// Then the threads do better to share each step than to take a chunk each.
  bool hasFewLongChunks() const {
    const auto isLong = [&](const Node<T>& node) {
      return !node.isShared && node.cols * std::min(groupRows_, rows_) >= 4 * kLightBlock;
    };
    return ceilDiv(rows_, chunkRows_) < 4 * threadLimit &&
           std::any_of(nodes_.begin(), nodes_.end(), isLong);
  }

  Matrix<T> layOut(T* data, size_t rows, size_t cols, const T* end) const {
    if (cols == 1) {
      return {data, rows, 1, 1, 0, end};
    }
    return {data, rows, cols, sideBySide_ ? 1 : cols, sideBySide_ ? rows : 1, end};
  }

  bool liesInPlace(const Node<T>& node, size_t first, size_t count) const {
    const size_t inner = sideBySide_ ? count : 1;
    return node.array && (node.cols == 1 || (node.inner == inner && first % inner == 0));
  }

  /// Copies between a node's array and the group's rows, in runs of rows that lie evenly in both.
  void transfer(const Node<T>& node, const Matrix<T>& own, size_t first) const {
    const size_t inner = node.inner;
    for (size_t done = 0, count; done < own.rows; done += count) {
      const size_t within = (first + done) % inner;
      count = inner == 1 ? own.rows : std::min(inner - within, own.rows - done);
      T* const start = node.array + (first + done - within) * node.cols + within;
      const Matrix<T> outer{start, count, node.cols, inner == 1 ? node.cols : 1, inner, nullptr};
      const Matrix<T> part{own.row(done), count, node.cols, own.rowStep, own.colStep, nullptr};
      node.role == Role::input ? copyMatrix(outer, part) : copyMatrix(part, outer);
    }
  }

  void runGroup(Group& group, size_t first, size_t count) {
    for (size_t id = 0; id < nodes_.size(); id++) {
      const Node<T>& node = nodes_[id];
      if (node.isShared) {
        continue;
      }
      if (liesInPlace(node, first, count)) {
        T* const data = node.array + first * node.cols;
        group.matrices[id] = layOut(data, count, node.cols, node.array + node.size);
        group.matrices[id].isCold = node.size > kCachedValues;
        continue;
      }
      T* const data = group.buffers[id].reserve(count * node.cols);
      group.matrices[id] = layOut(data, count, node.cols, data + count * node.cols + kLanes<T>);
      if (node.role == Role::input) {
        transfer(node, group.matrices[id], first);
      }
    }
    for (size_t i = 0; i < steps_.size(); i++) {
      if (!steps_[i].isShared) {
        runStep(i, group);
      }
    }
    for (size_t id = 0; id < nodes_.size(); id++) {
      const Node<T>& node = nodes_[id];
      if (node.role == Role::output && !node.isShared && !liesInPlace(node, first, count)) {
        transfer(node, group.matrices[id], first);
      }
    }
  }

  /// Fresh memory is slow to map, so a temporary that has had its last use passes its own on.
  void runSharedSteps(Group& shared) {
    std::vector<size_t> usesLeft(nodes_.size());
    for (const Step& step : steps_) {
      for (const size_t id : step.operands) {
        usesLeft[id]++;
      }
    }
    std::vector<size_t> spent;
    for (size_t i = 0; i < steps_.size(); i++) {
      if (!steps_[i].isShared) {
        continue;
      }
      const size_t target = steps_[i].targets[0];
      const auto fitting = std::find_if(spent.begin(), spent.end(), [&](size_t id) {
        return id != target && nodes_[id].cols == nodes_[target].cols;
      });
      if (!nodes_[target].array && fitting != spent.end()) {
        std::swap(shared.matrices[target], shared.matrices[*fitting]);
        spent.erase(fitting);
      }
      runStep(i, shared);
      for (const size_t id : steps_[i].operands) {
        if (--usesLeft[id] == 0 && !nodes_[id].array) {
          spent.push_back(id);
        }
      }
    }
  }

  void runStep(size_t position, Group& group) {
    const Step& step = steps_[position];
    group.operands.clear();
    for (const size_t id : step.operands) {
      group.operands.push_back(group.matrices[id]);
    }
    step.code ? runPass(step, passes_[position], group)
              : runRowOperation(step.kind, group.operands, group.matrices[step.targets[0]]);
  }

  /// Whether a reduction only folds matrices as they lie.
  bool isBare(const Step& step) const {
    const auto isWhole = [&](size_t id) { return !nodes_[id].isShared && nodes_[id].cols > 1; };
    return step.code->body.empty() && step.code->prologue.empty() && !step.usesColumn &&
           std::all_of(step.operands.begin(), step.operands.end(), isWhole);
  }

  Blocks cutPass(const Step& step, size_t rows) const {
    const size_t height = sideBySide_ || step.cols == 1 ? std::min(rows, kLine<T>) : 1;
    if (step.kind == Kind::map) {
      const size_t width = std::min(step.cols, kLine<T> / height);
      return {rows, step.cols, kLinesToAMap * width, height, width};
    }
    // No line may straddle a flush of the partial results.
    const size_t widest =
        step.cols > kShortRow ? kLine<T> : kNarrowPeriod<T> * Accumulator<T>::kTermsToFlush;
    // Partial results stay in registers for a line, which without instructions can be longer.
    // Several columns are one piece of memory only if the line has all the rows.
    const size_t line = height > 1 && height == rows && isBare(step) ? kBareLine<T> : kLine<T>;
    size_t width = 1;
    while (2 * width * height <= line && 2 * width <= widest) {
      width *= 2;
    }
    return {rows, step.cols, step.blockCols, height, width};
  }

  void runPass(const Step& step, PerThread<Pass<T>>& passes, Group& group) const {
    const auto targetOf = [&](size_t i) -> auto& {
      return group.matrices[step.targets[i]];
    };
    const auto pass = [&]() -> auto& {
      return passes.get(step);
    };
    const size_t rows = targetOf(0).rows;
    const Blocks blocks = cutPass(step, rows);
    const size_t across = blocks.across();
    const size_t tasksAtOnce =
        ceilDiv(kLightBlock, blocks.height * std::min(step.cols, blocks.blockCols));
    // A long pass begins where the last one ended, since that much of the data is still in cache.
    const bool isLong = blocks.count() > tasksAtOnce && !step.isGuarded;
    const bool goesBack = isLong && std::exchange(group.isAtEnd, !group.isAtEnd);
    const auto forEachTask = [&](const auto& work) {
      parallelBlocks(blocks.count(), tasksAtOnce, [&](size_t start, size_t end) {
        for (size_t task = start; task < end; task++) {
          work(goesBack ? blocks.count() - 1 - task : task);
        }
      });
    };
    if (step.kind == Kind::map) {
      return forEachTask(
          [&](size_t task) { pass().map(blocks, task, group.operands, targetOf(0)); });
    }

    // The blocks of a row are joined in order, so a sum does not depend on the threads.
    Buffer<double> parts;
    if (across > 1) {
      parts.reserve(sizeOf(step.folds.size(), across, rows));
    }
    const auto partsOf = [&](size_t fold, size_t block) {
      return parts.data() + (fold * across + block) * rows;
    };
    forEachTask([&](size_t task) {
      const auto receive = [&](size_t fold, size_t row, size_t height, const double* results) {
        if (across > 1) {
          std::copy_n(results, height, partsOf(fold, task % across) + row);
        } else {
          std::copy_n(results, height, targetOf(fold).data + row);
        }
      };
      pass().reduce(blocks, task, group.operands, receive);
    });
    for (size_t fold = 0; across > 1 && fold < step.folds.size(); fold++) {
      double* const totals = partsOf(fold, 0);
      withRule(step.folds[fold], [&](double, auto join) {
        for (size_t block = 1; block < across; block++) {
          std::transform(totals, totals + rows, partsOf(fold, block), totals, join);
        }
      });
      std::copy_n(totals, rows, targetOf(fold).data);
    }
  }

  static void runRowOperation(Kind kind, const Matrices& operands, const Matrix<T>& target) {
    const Matrix<T>& a = operands.front();
    const Matrix<T>& b = operands.back();
    switch (kind) {
      case Kind::sort:
        return sort(a, target);
      case Kind::argsort:
        return argsort(a, target);
      case Kind::cumsum:
        return cumsum(a, target);
      case Kind::midranks:
        return midranks(a, target);
      case Kind::inversions:
        return inversions(a, target);
      case Kind::take:
        return take(a, b, target);
      case Kind::select:
        return select(a, b, target);
      case Kind::countBelow:
        return countSorted<false>(a, b, target);
      case Kind::countUpTo:
        return countSorted<true>(a, b, target);
      case Kind::tally:
        return tally(a, b, target);
      default:
        return concat(a, b, target);
    }
  }

  size_t rows_;
  /// The rows of a task, and those of them that go through the steps together.
  size_t chunkRows_;
  size_t groupRows_;
  bool sideBySide_;
  std::vector<Node<T>> nodes_;
  std::vector<Step> steps_;
  std::vector<PerThread<Pass<T>>> passes_;
};

}  // namespace tensorstats
