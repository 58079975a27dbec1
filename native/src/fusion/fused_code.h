#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "proxmix/instruction.h"

namespace proxmix {

// Interpreted, every operation loads its operands and stores its result, which costs more than the arithmetic. So on
// AVX2 and AVX-512, each stretch of arithmetic between jumps becomes machine code that keeps its values in vector
// registers. Where that is not possible, or the system forbids it, the program stays as it is.
class FusedCode {
 public:
  // Marks the fused stretches in `code`, and raises `registerCount` by the room that they need for spills.
  FusedCode(std::vector<Instruction>& code, const double* constants, int& registerCount, int width);

  const FusedBlock* blocks() const { return blocks_.data(); }

 private:
  std::shared_ptr<void> memory_;
  std::vector<FusedBlock> blocks_;
};

}  // namespace proxmix
