// Runs any elementwise formula, one instruction at a time over a line of values. A line is long
// enough to hide the cost of interpreting, and short enough that all of a formula's stay in the
// first cache.
#pragma once

#include <algorithm>
#include <vector>

#include "request.h"

namespace tensorstats {

/// The most values in a line. It is the same for every vector width, and so are all results.
template <class T>
constexpr size_t kLine = 2048 / sizeof(T);

/// In the order of `OPCODES` in ../code.ts.
enum class Opcode {
  add,
  sub,
  mul,
  div,
  minimum,
  maximum,
  neg,
  abs,
  floor,
  sqrt,
  lt,
  le,
  eq,
  both,
  either,
  negation,
  where,
  exponent,
  mantissa,
  pow2,
  unequal,
  mulAdd,
  subMul,
  subSquare,
  whereLess,
  whereEqual,
  /// From its first argument, by Horner's rule in the second, over the constants from the third to
  /// the fourth.
  horner,
  count,
};

struct Instruction {
  Opcode opcode;
  size_t target;
  size_t arguments[4];
};

/// A formula whose slots are its inputs, then its constants, then its registers.
struct Code {
  size_t inputs;
  std::vector<double> constants;
  size_t registers;
  /// What needs only the inputs that stay the same from line to line, and then the rest.
  std::vector<Instruction> prologue;
  std::vector<Instruction> body;
  std::vector<size_t> results;

  Code(Request& request, size_t inputCount) : inputs(inputCount) {
    constants = request.list([&] { return request.number(); });
    registers = request.integer(0, 1 << 16);
    const size_t firstRegister = inputs + constants.size();
    const auto slot = [&] { return request.indexBelow(firstRegister + registers); };
    const auto instruction = [&] {
      const Instruction read{request.choice<Opcode>(), slot(), {slot(), slot(), slot(), slot()}};
      require(read.target >= firstRegister, "an instruction writes to an input");
      const auto& [tail, x, first, last] = read.arguments;
      require(read.opcode != Opcode::horner ||
                  (inputs <= first && first <= last && last < firstRegister),
              "a polynomial's coefficients are not constants");
      return read;
    };
    prologue = request.list(instruction);
    body = request.list(instruction);
    results = request.list(slot);
    require(!results.empty(), "a formula has no result");
  }
};

/// A line of values, or with a `step` of 0 one vector that stands for all of it.
template <class T>
struct Line {
  const T* at;
  size_t step;

  Vec<T> operator[](size_t vector) const { return load(at + vector * step); }
};

template <class T>
class Machine {
 public:
  explicit Machine(const Code& code)
      : code_(code),
        firstRegister_(code.inputs + code.constants.size()),
        memory_(firstRegister_ * kLanes<T> + code.registers * kRegisterSize),
        slots_(firstRegister_ + code.registers) {
    for (size_t slot = 0; slot < firstRegister_; slot++) {
      bindValue(slot, slot < code.inputs ? 0 : T(code.constants[slot - code.inputs]));
    }
    for (size_t slot = firstRegister_; slot < slots_.size(); slot++) {
      slots_[slot] = {registerAt(slot), kLanes<T>};
    }
  }

  /// It must be possible to read a vector at any place of the line.
  void bind(size_t input, const T* line) { slots_[input] = {line, kLanes<T>}; }

  void bindValue(size_t input, T value) {
    T* const vector = memory_.data() + input * kLanes<T>;
    store(vector, splat(value));
    slots_[input] = {vector, 0};
  }

  /// Call it once the inputs that stay the same are bound, with the length of the longest line.
  void prepare(size_t length) {
    for (const Instruction& instruction : code_.prologue) {
      size_t step = 0;
      for (const size_t slot : instruction.arguments) {
        step |= slots_[slot].step;
      }
      execute(instruction, registerAt(instruction.target), step ? ceilDiv(length, kLanes<T>) : 1);
      slots_[instruction.target].step = step;
    }
  }

  void run(size_t length) {
    for (const Instruction& instruction : code_.body) {
      execute(instruction, registerAt(instruction.target), ceilDiv(length, kLanes<T>));
    }
  }

  Line<T> result(size_t position = 0) const { return slots_[code_.results[position]]; }

  /// Runs the formula, and leaves exactly `length` values of its first result at `to`.
  void runInto(T* to, size_t length) {
    const auto& body = code_.body;
    const size_t vectors = ceilDiv(length, kLanes<T>);
    if (length % kLanes<T> == 0 && !body.empty() && body.back().target == code_.results[0]) {
      for (const Instruction& instruction : body) {
        execute(instruction, &instruction == &body.back() ? to : registerAt(instruction.target),
                vectors);
      }
      return;
    }
    run(length);
    const Line<T> line = result();
    for (size_t i = 0; i < vectors; i++) {
      storeFirst(to + i * kLanes<T>, line[i], length - i * kLanes<T>);
    }
  }

 private:
  using V = Vec<T>;
  /// A cache line more than a line, or every other register would share its low address bits.
  static constexpr size_t kRegisterSize = kLine<T> + 64 / sizeof(T);

  T* registerAt(size_t slot) const {
    return memory_.data() + firstRegister_ * kLanes<T> + (slot - firstRegister_) * kRegisterSize;
  }

  template <class Function, class... Lines>
  static INLINED void sweep(T* to, size_t vectors, Function function, Lines... lines) {
#pragma GCC unroll 2
    for (T* const end = to + vectors * kLanes<T>; to < end; to += kLanes<T>) {
      store(to, function(load(lines.at)...));
      ((lines.at += lines.step), ...);
    }
  }

  static INLINED V truth(Mask<T> holds) {
    return holds ? splat<T>(1) : V{};
  }

  /// Of two equal values, -0 is the lesser. NaN wins.
  static INLINED V minimum(V a, V b) {
    return fromBits<T>(bitsOf(lesser(a, b)) | bitsOf(lesser(b, a)));
  }

  /// So many vectors at once hide the latency of each step.
  template <size_t width = 8>
  void horner(const size_t (&arguments)[4], T* to, size_t end, size_t at = 0) const {
    const Line<T> tail = slots_[arguments[0]];
    const Line<T> x = slots_[arguments[1]];
    const T* const first = slots_[arguments[2]].at;
    const T* const last = slots_[arguments[3]].at;
    for (; at + width <= end; at += width) {
      V sums[width];
      V xs[width];
      UNROLLED for (size_t i = 0; i < width; i++) {
        sums[i] = tail[at + i];
        xs[i] = x[at + i];
      }
      for (const T* coefficient = first; coefficient <= last; coefficient += kLanes<T>) {
        UNROLLED for (size_t i = 0; i < width; i++) {
          sums[i] = sums[i] * xs[i] + load(coefficient);
        }
      }
      UNROLLED for (size_t i = 0; i < width; i++) {
        store(to + (at + i) * kLanes<T>, sums[i]);
      }
    }
    if constexpr (width > 1) {
      horner<1>(arguments, to, end, at);
    }
  }

  void execute(const Instruction& instruction, T* to, size_t n) const {
    const auto& arguments = instruction.arguments;
    const auto unary = [&](auto f) { sweep(to, n, f, slots_[arguments[0]]); };
    const auto binary = [&](auto f) {
      sweep(to, n, f, slots_[arguments[0]], slots_[arguments[1]]);
    };
    const auto ternary = [&](auto f) {
      sweep(to, n, f, slots_[arguments[0]], slots_[arguments[1]], slots_[arguments[2]]);
    };
    const auto quaternary = [&](auto f) {
      sweep(to, n, f, slots_[arguments[0]], slots_[arguments[1]], slots_[arguments[2]],
            slots_[arguments[3]]);
    };
    switch (instruction.opcode) {
      case Opcode::add:
        return binary([](V a, V b) { return a + b; });
      case Opcode::sub:
        return binary([](V a, V b) { return a - b; });
      case Opcode::mul:
        return binary([](V a, V b) { return a * b; });
      case Opcode::div:
        return binary([](V a, V b) { return a / b; });
      case Opcode::minimum:
        return binary([](V a, V b) { return minimum(a, b); });
      case Opcode::maximum:
        return binary([](V a, V b) { return -minimum(-a, -b); });
      case Opcode::neg:
        return unary([](V a) { return -a; });
      case Opcode::abs:
        return unary([](V a) { return magnitude(a); });
      case Opcode::floor:
        return unary([](V a) { return roundDown(a); });
      case Opcode::sqrt:
        return unary([](V a) { return squareRoot(a); });
      case Opcode::lt:
        return binary([](V a, V b) { return truth(a < b); });
      case Opcode::le:
        return binary([](V a, V b) { return truth(a <= b); });
      case Opcode::eq:
        return binary([](V a, V b) { return truth(a == b); });
      case Opcode::both:
        return binary([](V a, V b) { return a != 0 ? truth(b != 0) : V{}; });
      case Opcode::either:
        return binary([](V a, V b) { return a != 0 ? splat<T>(1) : truth(b != 0); });
      case Opcode::negation:
        return unary([](V a) { return truth(a == 0); });
      case Opcode::where:
        return ternary([](V condition, V a, V b) { return condition != 0 ? a : b; });
      case Opcode::exponent:
        return unary([](V a) { return exponentOf(a); });
      case Opcode::mantissa:
        return unary([](V a) { return mantissaOf(a); });
      case Opcode::pow2:
        return unary([](V a) { return powerOfTwo(a); });
      case Opcode::unequal:
        return binary([](V a, V b) { return truth(a != b); });
      case Opcode::mulAdd:
        return ternary([](V a, V b, V c) { return a * b + c; });
      case Opcode::subMul:
        return ternary([](V a, V b, V c) { return (a - b) * c; });
      case Opcode::subSquare:
        return binary([](V a, V b) { return (a - b) * (a - b); });
      case Opcode::whereLess:
        return quaternary([](V x, V y, V a, V b) { return x < y ? a : b; });
      case Opcode::whereEqual:
        return quaternary([](V x, V y, V a, V b) { return x == y ? a : b; });
      case Opcode::horner:
        return horner(arguments, to, n);
      case Opcode::count:
        return;
    }
  }

  const Code& code_;
  size_t firstRegister_;
  Buffer<T> memory_;
  std::vector<Line<T>> slots_;
};

}  // namespace tensorstats
