// Turns traces into AVX2 or AVX-512 functions of the type FusedBlock, under the System V calling convention.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "fusion/trace.h"

namespace proxmix::fusion {

// A vector register, or memory at a base register plus a displacement in bytes.
struct Place {
  enum Base { none = -2, vector = -1, constants = 2, fields = 6, registers = 7, spills = 1 };  // x86's numbers
  Base base = none;
  int number = 0;
};

class Assembler {
 public:
  // Spills go after the program's own registers.
  Assembler(int width, int registerCount) : width_(width), firstSpill_(registerCount) {}

  // Appends a function, and returns where it starts.
  size_t add(const std::vector<Step>& trace);

  // The constants followed by all the functions. Moves the entries to match.
  std::vector<uint8_t> link(std::vector<size_t>& entries);

  int registerCount() const { return firstSpill_ + (spillCount_ * width_ + tileLanes - 1) / tileLanes; }

 private:
  class Block;

  struct Value {
    Step step;
    int nextUse;       // the step that next needs it
    int laterUses[4];  // the same for each of its operands, after this step
    Place home;
    int reg;
  };
  struct Opcode {
    int map, code;  // map 1 is 0F, 2 is 0F38, and 3 is 0F3A
  };

  void encode(Opcode opcode, int reg, int second, Place last, int mask = 0);
  void emit(std::initializer_list<int> bytes);
  void emit32(int32_t value);
  Place constant(uint64_t bits);

  int width_, firstSpill_, spillCount_ = 0;
  std::vector<Value> values_;  // of the block being assembled; fresh memory for each would cost more than the work
  std::vector<uint8_t> code_;
  std::map<uint64_t, int> constants_;
  std::vector<size_t> constantReferences_;
};

}  // namespace proxmix::fusion
