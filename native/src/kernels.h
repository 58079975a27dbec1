// The entry points that are compiled once for each instruction set.
#pragma once

#include "proxmix/instruction.h"

namespace proxmix {

// One thread's working memory, aligned to 64 bytes.
struct Scratch {
  double* registers;  // [register][lane]
  double* rows;       // room for the longest tile, into which chosen slots are packed
};

struct Kernels {
  const char* name;
  int width;  // doubles in a vector
  // Runs tiles [first, last) of the launch's slots, and adds their summands to `sums` in order.
  void (*runTiles)(const Launch& launch, int first, int last, Scratch scratch, double* sums);
  // The scalar product of two aligned vectors, whose length is a multiple of tileLanes.
  double (*dot)(const double* a, const double* b, int length);
  // Writes out the values of a coded candidate.
  void (*expand)(const uint64_t* coded, double* values, int length);
};

// The instruction sets that this processor offers, best first; null past the last.
const Kernels* offeredKernels(int index);

}  // namespace proxmix
