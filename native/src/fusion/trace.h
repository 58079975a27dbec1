// Records what a stretch of instructions does to one vector, as steps that each match one machine instruction.
#pragma once

#include <cstdint>
#include <vector>

#include "proxmix/instruction.h"

namespace proxmix::fusion {

// clang-format off
enum class Kind : uint8_t {
  Register, Field, Constant,  // values in memory
  Add, Subtract, Multiply, Divide, Lesser, Greater, Scale, And, Or, Xor, AddBits,
  Root, Floor, ShiftLeft, ShiftRight,
  MultiplyAdd, MultiplySubtract, NegatedMultiplyAdd,
  Choose,  // compares operands 0 and 1, and gives 2 or 3
  Store,
};
// clang-format on

struct Step {
  Kind kind;
  int operands[4];  // earlier steps, or -1
  uint64_t detail;  // an offset in doubles, a constant's bits, a shift, or x86's number for a comparison
};

// `stored` has one entry for each instruction of the stretch, and says whether its result must reach its register.
std::vector<Step> trace(const Instruction* stretch, const std::vector<bool>& stored, const double* constants,
                        bool scaling);

}  // namespace proxmix::fusion
