// The lane types here record steps instead of computing, so fused code comes from the same source as the interpreter.
#include "fusion/trace.h"

#include <cstring>
#include <map>

namespace proxmix::fusion {
namespace {

struct Recording {
  std::vector<Step> steps;
  std::map<uint64_t, int> constants;
  bool scaling;
};

thread_local Recording* recording;

int record(Kind kind, uint64_t detail, int a = -1, int b = -1, int c = -1, int d = -1) {
  recording->steps.push_back({kind, {a, b, c, d}, detail});
  return int(recording->steps.size() - 1);
}

int constant(uint64_t bits) {
  const auto [known, isNew] = recording->constants.emplace(bits, int(recording->steps.size()));
  return isNew ? record(Kind::Constant, bits) : known->second;
}

struct Recorded {
  int step;
};

struct Bits : Recorded {
  Bits(Recorded value) : Recorded(value) {}
  Bits(uint64_t bits) : Recorded{constant(bits)} {}
};

struct Real : Recorded {
  Real(Recorded value) : Recorded(value) {}
  Real(double value) {
    uint64_t bits;
    std::memcpy(&bits, &value, sizeof bits);
    step = constant(bits);
  }
};

enum Comparison { equal = 0, unequal = 4, less = 17, atMost = 18 };

struct Condition {
  Comparison comparison;
  int a, b;
};

Recorded apply(Kind kind, Recorded a, Recorded b = {-1}, Recorded c = {-1}) {
  return {record(kind, 0, a.step, b.step, c.step)};
}

// A product that is added at once becomes part of a fused multiply-add, as the compiler makes it in the interpreter.
struct Product {
  Real a, b;
  operator Real() const { return apply(Kind::Multiply, a, b); }
};

// clang-format off
Real broadcast(double value) { return value; }
Bits bitsOf(Real x) { return Recorded{x.step}; }
Real realOf(Bits bits) { return Recorded{bits.step}; }
Product operator*(Real a, Real b) { return {a, b}; }
Real operator+(Real a, Real b) { return apply(Kind::Add, a, b); }
Real operator-(Real a, Real b) { return apply(Kind::Subtract, a, b); }
Real operator/(Real a, Real b) { return apply(Kind::Divide, a, b); }
Real operator-(Real a) { return apply(Kind::Xor, a, Real(-0.0)); }
Real operator+(Product p, Real c) { return apply(Kind::MultiplyAdd, p.a, p.b, c); }
Real operator+(Product p, Product q) { return p + Real(q); }
Real operator-(Product p, Real c) { return apply(Kind::MultiplySubtract, p.a, p.b, c); }
Real operator-(Real c, Product p) { return apply(Kind::NegatedMultiplyAdd, p.a, p.b, c); }
Bits operator&(Bits a, Bits b) { return apply(Kind::And, a, b); }
Bits operator|(Bits a, Bits b) { return apply(Kind::Or, a, b); }
Bits operator^(Bits a, Bits b) { return apply(Kind::Xor, a, b); }
Bits operator+(Bits a, Bits b) { return apply(Kind::AddBits, a, b); }
Bits operator<<(Bits a, int count) { return Recorded{record(Kind::ShiftLeft, count, a.step)}; }
Bits operator>>(Bits a, int count) { return Recorded{record(Kind::ShiftRight, count, a.step)}; }
Condition operator<(Real a, Real b) { return {less, a.step, b.step}; }
Condition operator<=(Real a, Real b) { return {atMost, a.step, b.step}; }
Condition operator==(Real a, Real b) { return {equal, a.step, b.step}; }
Real lesser(Real a, Real b) { return apply(Kind::Lesser, a, b); }
Real greater(Real a, Real b) { return apply(Kind::Greater, a, b); }
Real squareRoot(Real x) { return apply(Kind::Root, x); }
Real roundDown(Real x) { return apply(Kind::Floor, x); }
Real scaled(Real x, Real n) { return apply(Kind::Scale, x, n); }
bool hasScaling() { return recording->scaling; }
// clang-format on

// Testing a mask that was just made from a comparison is that comparison again.
Condition operator!=(Real a, Real b) {
  const int one = Real(1).step, zero = Real(0).step;
  const Step mask = recording->steps[a.step];
  if (mask.kind == Kind::Choose && mask.operands[2] == one && mask.operands[3] == zero && b.step == zero) {
    return {Comparison(mask.detail), mask.operands[0], mask.operands[1]};
  }
  return {unequal, a.step, b.step};
}

Real choose(Condition condition, Real whereTrue, Real elsewhere) {
  return Recorded{record(Kind::Choose, condition.comparison, condition.a, condition.b, whereTrue.step, elsewhere.step)};
}

}  // namespace
}  // namespace proxmix::fusion

#define PROXMIX_TARGET fusion
#define PROXMIX_INLINE inline
#include "proxmix/lane_math.h"

namespace proxmix::fusion {
namespace {

Real evaluate(Op op, Real a, Real b, Real c) {
  switch (op) {
#define PROXMIX_CASE(name, value) \
  case Op::name: return value;
    PROXMIX_ARITHMETIC(PROXMIX_CASE)
    default: __builtin_unreachable();
  }
}

}  // namespace

std::vector<Step> trace(const Instruction* stretch, const std::vector<bool>& stored, const double* constants,
                        bool scaling) {
  Recording result{{}, {}, scaling};
  recording = &result;
  std::map<int32_t, int> held;
  const auto read = [&held](int32_t offset) {
    const auto known = held.find(offset);
    return Recorded{known != held.end() ? known->second : held[offset] = record(Kind::Register, offset)};
  };
  for (size_t i = 0; i < stored.size(); i++) {
    const Instruction& now = stretch[i];
    const int value = now.op == Op::Field      ? record(Kind::Field, now.a * tileLanes)
                      : now.op == Op::Constant ? Real(constants[now.a]).step
                                               : evaluate(now.op, read(now.a), read(now.b), read(now.c)).step;
    held[now.d] = value;
    if (stored[i]) record(Kind::Store, now.d, value);
  }
  recording = nullptr;
  return std::move(result.steps);
}

}  // namespace proxmix::fusion
