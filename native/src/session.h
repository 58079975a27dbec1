#pragma once

#include <cstddef>
#include <future>
#include <new>
#include <vector>

#include "fusion/fused_code.h"
#include "kernels.h"
#include "thread_pool.h"

namespace proxmix {

// Aligned to 64 bytes. Large blocks come straight from the system, in huge pages where it has them, and go back to it.
void* allocateAligned(size_t bytes);
void freeAligned(void* memory, size_t bytes);

template <class T>
struct VectorAligned {
  using value_type = T;
  VectorAligned() = default;
  template <class Other>
  VectorAligned(const VectorAligned<Other>&) {}
  T* allocate(size_t count) { return static_cast<T*>(allocateAligned(count * sizeof(T))); }
  void deallocate(T* memory, size_t count) { freeAligned(memory, count * sizeof(T)); }
  bool operator==(const VectorAligned&) const { return true; }
  bool operator!=(const VectorAligned&) const { return false; }
};

using Doubles = std::vector<double, VectorAligned<double>>;

struct Program {
  std::vector<Instruction> code;
  Doubles constants;
  int registerCount, columnCount, channelCount;
  int sumCounts[3];
};

// What changes from one run of a program to the next.
struct Inputs {
  Doubles arguments, coefficients;
  std::vector<int32_t> chosen;
  bool everySlot;
  uint64_t seed;
  int iteration, purpose;
};

// One study's resident data and chains. The Java side checks every length before it calls in.
class Session {
 public:
  Session(const Kernels& kernels, int threads, int slots, int fields, std::vector<int32_t> firstRow, Doubles rows);

  // With several threads, its machine code is made in the background.
  int load(Program program);
  Doubles& column(int index);
  void setTerms(Doubles terms) { terms_ = std::move(terms); }
  const Doubles& emitted() const { return emitted_; }

  // Returns the sums. Tiles are summed in fixed chunks and order, so the bits do not depend on the threads.
  Doubles run(int program, const Inputs& inputs);

  // Candidates and vectors are each `length` long, a multiple of tileLanes; products are [vector][candidate].
  // The plain candidates come before the coded ones.
  void setCandidates(Doubles plain, std::vector<uint64_t> coded, int length);
  Doubles products(const Doubles& vectors);

 private:
  struct Loaded {
    Program program;
    FusedCode fused;
  };

  const Kernels& kernels_;
  int slots_, paddedSlots_, fields_, candidateLength_ = tileLanes;
  size_t longestTile_ = 0;
  std::vector<int32_t> firstRow_;
  Doubles rows_, terms_, emitted_, candidates_, partialSums_;
  std::vector<Doubles> columns_, registers_, packedRows_;
  std::vector<uint64_t> coded_;
  std::vector<double*> columnPointers_;
  std::vector<std::shared_future<Loaded>> programs_;
  ThreadPool pool_;
};

}  // namespace proxmix
