// The format of a register program. org.proxmix.program.Op documents each operation, in the same order.
#pragma once

#include "proxmix/standard.h"

namespace proxmix {

// Slots (one subject and chain each) are stored and run in tiles of this many lanes.
constexpr int tileLanes = 32;

// clang-format off
enum class Op : int32_t {
  End, Move, Add, Subtract, Multiply, Divide, Negate, MultiplyAdd, MultiplySubtract, NegatedMultiplyAdd,
  Abs, Min, Max, Floor, Sqrt, Exp, ExpOfProduct, Expm1, Log, Power, Sin, Cos, Erfc,
  Less, LessOrEqual, Equal, Select,
  Constant, Argument, Slot, Load, Pool, Combine, Field,
  Store, Sum, Emit, Uniforms, Normals,
  SkipIfNone, RepeatIfAny, FirstRow, NextRow,
  Fused,  // set only by the native back end: runs machine code number a, and goes on at instruction b
};
// clang-format on

// d is the destination. Registers are given as offsets, in doubles, into the tile's register file.
struct Instruction {
  Op op;
  int32_t d, a, b, c, e, f, g;
};

// Machine code for a stretch of arithmetic on one tile. It follows the System V calling convention, on Windows too.
#ifdef __MINGW64__
using FusedBlock = void(__attribute__((sysv_abi)) *)(double* registers, const double* fields);
#else
using FusedBlock = void (*)(double* registers, const double* fields);
#endif

// Everything that one run of a program reads and writes, apart from its registers. All pointers are of one device.
struct Launch {
  const Instruction* code;
  const FusedBlock* fused;
  const double* constants;
  const double* arguments;
  const double* coefficients;  // [predictor][term]
  const double* terms;         // [term][paddedSlots]
  double* const* columns;      // each [paddedSlots]
  const double* rows;          // [row of a tile][field][lane]
  const int32_t* firstRow;     // of each tile, and one past the last
  double* emitted;             // [row of a tile][channel][lane]
  const int32_t* chosen;       // the slots to run, or null for all
  uint64_t seed;
  int32_t iteration, purpose;
  int32_t count;  // of slots to run
  int32_t paddedSlots, fieldCount, channelCount, termCount, registerCount;
  int32_t sumCounts[3];  // summands weighed by no term, by each term, and by each pair of terms
};

// The number of sums that one summand of each order yields.
constexpr int sumWidth(int order, int terms) { return order == 0 ? 1 : order == 1 ? terms : terms * (terms + 1) / 2; }

// A coded candidate is the bits of its four levels, and then two bits for each entry, lowest first.
constexpr int codedLevels = 4;
constexpr int codedWords(int length) { return codedLevels + length / tileLanes; }

}  // namespace proxmix
