// A row program as the planner made it, read from a request and checked.
#pragma once

#include <optional>

#include "accumulator.h"

namespace tensorstats {

/// In the order of `KINDS` in ../rows.ts.
enum class Kind {
  map,
  reduce,
  sort,
  argsort,
  cumsum,
  midranks,
  inversions,
  take,
  select,
  countBelow,
  countUpTo,
  tally,
  concat,
  count,
};

template <class T>
struct Node {
  enum class Role { input, output, temporary, count };

  Role role;
  /// It has one row, which all rows of the program share.
  bool isShared;
  size_t cols;
  /// The array of an input or an output has the shape `[rows / inner, cols, inner]`.
  size_t inner;
  T* array = nullptr;
  size_t size;

  Node(Request& request, size_t programRows)
      : role(request.choice<Role>()),
        isShared(request.flag() || programRows == 1),
        cols(request.integer(1)),
        inner(request.integer(1)) {
    const size_t rows = isShared ? 1 : programRows;
    inner = rows == 1 || cols == 1 ? 1 : inner;
    require(rows % inner == 0, "the rows do not fill their layout");
    size = sizeOf(rows, cols);
    if (role == Role::input) {
      array = const_cast<T*>(request.input<T>(size));
    } else if (role == Role::output) {
      array = request.output<T>(size);
    }
  }
};

struct Step {
  Kind kind;
  std::vector<size_t> operands;
  std::vector<size_t> targets;
  bool isShared;
  /// The rest is for maps and reductions. `cols` is the number that they go over.
  size_t cols = 0;
  /// The columns of a row that one task takes.
  size_t blockCols = 0;
  bool usesColumn = false;
  /// The code has one more result, which is 0 for the rows whose terms all are.
  bool isGuarded = false;
  std::vector<Fold> folds;
  std::optional<Code> code;

  template <class T>
  Step(Request& request, const std::vector<Node<T>>& nodes) : kind(request.choice<Kind>()) {
    const auto node = [&] { return request.indexBelow(nodes.size()); };
    operands = request.list(node);
    targets = request.list(node);
    require(!targets.empty(), "a step has no target");
    isShared = nodes[targets[0]].isShared;
    for (const size_t id : targets) {
      require(nodes[id].role != Node<T>::Role::input && nodes[id].isShared == isShared &&
                  std::find(operands.begin(), operands.end(), id) == operands.end(),
              "a step cannot write to its target");
    }
    for (const size_t id : operands) {
      require(nodes[id].isShared || !isShared, "a shared row depends on the others");
    }
    if (kind == Kind::map || kind == Kind::reduce) {
      cols = request.integer(1);
      blockCols = request.integer(1);
      usesColumn = request.flag();
      isGuarded = request.flag();
      folds = request.list([&] { return request.choice<Fold>(); });
      code.emplace(request, operands.size() + 1);
    }
    require(code ? fitsPass(nodes) : fitsRowOperation(nodes), "a step's shapes do not agree");
  }

 private:
  template <class T>
  bool fitsPass(const std::vector<Node<T>>& nodes) const {
    const bool isMap = kind == Kind::map;
    const auto isOperand = [&](size_t id) { return nodes[id].cols == cols || nodes[id].cols == 1; };
    const auto isTarget = [&](size_t id) { return nodes[id].cols == (isMap ? cols : 1); };
    return std::all_of(operands.begin(), operands.end(), isOperand) &&
           std::all_of(targets.begin(), targets.end(), isTarget) &&
           targets.size() + isGuarded == code->results.size() &&
           folds.size() == (isMap ? 0 : targets.size());
  }

  template <class T>
  bool fitsRowOperation(const std::vector<Node<T>>& nodes) const {
    const bool isUnary = kind < Kind::take;
    if (operands.size() != (isUnary ? 1 : 2)) {
      return false;
    }
    const Node<T>& last = nodes[operands.back()];
    const size_t extra = kind == Kind::concat  ? nodes[operands[0]].cols
                         : kind == Kind::tally ? last.cols
                                               : 0;
    return nodes[targets[0]].cols == last.cols + extra && (!isUnary || last.isShared == isShared);
  }
};

}  // namespace tensorstats
