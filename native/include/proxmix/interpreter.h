// Runs a register program on one tile of slots (processor) or on one slot (CUDA thread).
// Either way all 32 lanes take the same jumps, so a warp never splits between operations.
#pragma once

#include "proxmix/instruction.h"
#include "proxmix/random.h"

namespace proxmix::PROXMIX_TARGET {

// Fills a register of `parts` vectors. All are computed before any is stored, since operands may alias the result.
template <int parts, class Function>
PROXMIX_INLINE void fill(Real* result, Function function) {
  constexpr int group = parts < 4 ? parts : 4;
  for (int first = 0; first < parts; first += group) {
    Real values[group];
    PROXMIX_UNROLL for (int i = 0; i < group; i++) values[i] = function(first + i);
    PROXMIX_UNROLL for (int i = 0; i < group; i++) result[first + i] = values[i];
  }
}

// Masks hold 0 or 1.
template <int parts>
PROXMIX_INLINE bool anyLane(const Real* mask) {
  Bits bits = bitsOf(mask[0]);
  for (int i = 1; i < parts; i++) bits |= bitsOf(mask[i]);
  return anyBitSet(bits);
}

template <int parts>
PROXMIX_INLINE void drawRandom(const Launch& launch, const Instruction& now, double* registers) {
  const auto at = [registers](int32_t offset) { return reinterpret_cast<Real*>(registers + offset); };
  PROXMIX_UNROLL for (int i = 0; i < parts; i++) {
    Real values[4];
    uniforms(launch, at(now.e)[i], at(now.f)[i], at(now.g)[i], values);
    if (now.op == Op::Normals) toNormals(values);
    at(now.d)[i] = values[0];
    at(now.a)[i] = values[1];
    at(now.b)[i] = values[2];
    at(now.c)[i] = values[3];
  }
}

// Lanes says where its slots live, and gives the operations that touch memory other than registers and rows.
template <class Lanes>
PROXMIX_INLINE void interpret(const Launch& launch, Lanes& lanes) {
  constexpr int parts = Lanes::parts;
  double* const registers = lanes.registers;
  const Instruction* const code = launch.code;
  const Real zero = broadcast(0);
  const double* fields = lanes.rows;
  int row = 0;
#define PROXMIX_REGISTER(operand) reinterpret_cast<Real*>(registers + now->operand)
#define PROXMIX_EACH(value) \
  fill<parts>(PROXMIX_REGISTER(d), [&]([[maybe_unused]] int i) PROXMIX_LAMBDA { return Real(value); })
#define PROXMIX_CASE(name, value)                                                           \
  case Op::name:                                                                            \
    fill<parts>(PROXMIX_REGISTER(d), [&](int i) PROXMIX_LAMBDA {                            \
      [[maybe_unused]] const Real &a = PROXMIX_REGISTER(a)[i], &b = PROXMIX_REGISTER(b)[i], \
                                  &c = PROXMIX_REGISTER(c)[i];                              \
      return Real(value);                                                                   \
    });                                                                                     \
    break;
  for (const Instruction* next = code;;) {
    const Instruction* const now = next++;
    switch (now->op) {
      // clang-format off
      case Op::End: return;
      PROXMIX_ARITHMETIC(PROXMIX_CASE)
      case Op::Sin: PROXMIX_EACH(eachLane(PROXMIX_REGISTER(a)[i], [](double x) { return sin(x); })); break;
      case Op::Cos: PROXMIX_EACH(eachLane(PROXMIX_REGISTER(a)[i], [](double x) { return cos(x); })); break;
      case Op::Erfc: PROXMIX_EACH(eachLane(PROXMIX_REGISTER(a)[i], [](double x) { return erfc(x); })); break;
      case Op::Fused: next = code + now->b; lanes.runFused(now->a, fields); break;
      case Op::Constant: PROXMIX_EACH(broadcast(launch.constants[now->a])); break;
      case Op::Argument: PROXMIX_EACH(broadcast(launch.arguments[now->a])); break;
      case Op::Slot: PROXMIX_EACH(lanes.slots(i)); break;
      case Op::Load: PROXMIX_EACH(lanes.load(launch.columns[now->a], i)); break;
      case Op::Pool: lanes.pool(registers + now->d, launch.columns[now->a], now->b); break;
      case Op::Field: PROXMIX_EACH(lanes.field(fields + now->a * tileLanes, row, i)); break;
      case Op::Store: lanes.store(registers + now->a, launch.columns[now->b]); break;
      case Op::Sum: lanes.sum(registers + now->a, now->b, now->c); break;
      case Op::Emit: lanes.emit(registers + now->a, row, now->b); break;
      case Op::Uniforms: case Op::Normals: drawRandom<parts>(launch, *now, registers); break;
      case Op::SkipIfNone: if (!anyLane<parts>(PROXMIX_REGISTER(a))) next = code + now->b; break;
      case Op::RepeatIfAny: if (anyLane<parts>(PROXMIX_REGISTER(a))) next = code + now->b; break;
      // clang-format on
      case Op::Combine:
        PROXMIX_EACH(zero);
        for (int term = 0; term < launch.termCount; term++) {
          const double coefficient = launch.coefficients[now->a * launch.termCount + term];
          const double* values = launch.terms + int64_t{term} * launch.paddedSlots;
          if (coefficient != 0) PROXMIX_EACH(PROXMIX_REGISTER(d)[i] + coefficient * lanes.load(values, i));
        }
        break;
      case Op::FirstRow:
        row = 0;
        fields = lanes.rows;
        if (!lanes.hasRow(0)) next = code + now->b;
        break;
      case Op::NextRow:
        fields += launch.fieldCount * tileLanes;
        if (lanes.hasRow(++row)) next = code + now->b;
        break;
      default: __builtin_unreachable();
    }
  }
#undef PROXMIX_REGISTER
#undef PROXMIX_CASE
#undef PROXMIX_EACH
}

}  // namespace proxmix::PROXMIX_TARGET
