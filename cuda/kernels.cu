// The CUDA entry points. One thread runs one slot; a warp's 32 threads touch 32 adjacent doubles in every access.
// No kernel uses shared memory or atomics, so sums have a fixed order and the stand-in can run threads one by one.
#define PROXMIX_TARGET device
#define PROXMIX_SCALAR_LANES

#include <cstddef>

#include "proxmix/interpreter.h"

using proxmix::Launch;
using proxmix::tileLanes;

// CudaSession writes a Launch byte by byte.
static_assert(offsetof(Launch, seed) == 88 && offsetof(Launch, sumCounts) == 128 && sizeof(Launch) == 144);

namespace {

PROXMIX_INLINE int64_t threadNumber() { return int64_t{blockIdx.x} * blockDim.x + threadIdx.x; }

PROXMIX_INLINE int slotAt(const Launch& launch, int64_t position) {
  return launch.chosen ? launch.chosen[position] : int(position);
}

// One slot's view of the resident data.
struct Slot {
  static constexpr int parts = 1;
  const Launch& launch;
  double* registers;
  double* summands;  // this position's entry in [summand][paddedSlots]
  const double* rows;
  int rowCount, slot;

  PROXMIX_INLINE double slots(int) const { return slot; }

  PROXMIX_INLINE double load(const double* column, int) const { return column[slot]; }

  PROXMIX_INLINE void store(const double* value, double* column) const { column[slot] = *value; }

  PROXMIX_INLINE void pool(double* result, const double* column, int chains) const {
    double sum = 0;
    for (int chain = 0; chain < chains; chain++) sum += column[slot - slot % chains + chain];
    *result = sum;
  }

  PROXMIX_INLINE void emit(const double* value, int row, int channel) const {
    const int64_t place = int64_t{launch.firstRow[slot / tileLanes] + row} * launch.channelCount + channel;
    launch.emitted[place * tileLanes + slot % tileLanes] = *value;
  }

  PROXMIX_INLINE void sum(const double* value, int order, int index) const {
    const int before = (order > 0 ? launch.sumCounts[0] : 0) + (order > 1 ? launch.sumCounts[1] : 0);
    summands[int64_t{before + index} * launch.paddedSlots] = *value;
  }

  PROXMIX_INLINE void runFused(int, const double*) const {}
};

}  // namespace

// Runs a program. Registers are [warp][register][lane]; with more slots than threads, a thread takes several in turn.
extern "C" __global__ void runProgram(const __grid_constant__ Launch launch, double* registers, double* summands) {
  const int64_t thread = threadNumber();
  double* const own = registers + thread / tileLanes * launch.registerCount * tileLanes + thread % tileLanes;
  for (int64_t position = thread; position < launch.count; position += int64_t{gridDim.x} * blockDim.x) {
    const int slot = slotAt(launch, position);
    const int32_t* first = launch.firstRow + slot / tileLanes;
    const double* rows = launch.rows + int64_t{first[0]} * launch.fieldCount * tileLanes + slot % tileLanes;
    Slot lanes{launch, own, summands + position, rows, first[1] - first[0], slot};
    proxmix::device::interpret(launch, lanes);
  }
}

// Thread (sum, share) adds every `shares`-th position's summand, weighed by its terms, into partial[sum][share].
extern "C" __global__ void reduceSummands(const __grid_constant__ Launch launch, const double* summands,
                                          double* partial, int sums, int shares) {
  const int64_t thread = threadNumber();
  if (thread >= int64_t{sums} * shares) return;
  int rest = int(thread / shares), order = 0, summand = 0;
  for (; rest >= launch.sumCounts[order] * proxmix::sumWidth(order, launch.termCount); order++) {
    rest -= launch.sumCounts[order] * proxmix::sumWidth(order, launch.termCount);
    summand += launch.sumCounts[order];
  }
  summand += rest / proxmix::sumWidth(order, launch.termCount);
  int second = rest % proxmix::sumWidth(order, launch.termCount), first = order == 1 ? second : 0;
  while (order == 2 && second > first) second -= ++first;
  double sum = 0;
  for (int64_t position = thread % shares; position < launch.count; position += shares) {
    const int slot = slotAt(launch, position);
    double value = summands[int64_t{summand} * launch.paddedSlots + position];
    if (order > 0) value *= launch.terms[int64_t{first} * launch.paddedSlots + slot];
    if (order > 1) value *= launch.terms[int64_t{second} * launch.paddedSlots + slot];
    sum += value;
  }
  partial[thread] = sum;
}

// A warp multiplies one vector with one candidate, into partial[vector][candidate][lane].
extern "C" __global__ void multiplyCandidates(const double* plain, const uint64_t* coded, const double* vectors,
                                              double* partial, int plainCount, int candidateCount, int vectorCount,
                                              int length) {
  const int64_t thread = threadNumber(), product = thread / tileLanes;
  if (product >= int64_t{candidateCount} * vectorCount) return;
  const int64_t candidate = product % candidateCount;
  const double* vector = vectors + product / candidateCount * length;
  double sum = 0;
  const int lane = int(thread % tileLanes);
  if (candidate < plainCount) {
    for (int i = lane; i < length; i += tileLanes) sum += plain[candidate * length + i] * vector[i];
  } else {
    const uint64_t* levels = coded + (candidate - plainCount) * proxmix::codedWords(length);
    for (int i = lane; i < length; i += tileLanes) {
      const uint64_t word = levels[proxmix::codedLevels + i / tileLanes];
      sum += proxmix::device::realOf(levels[word >> (2 * lane) & 3]) * vector[i];
    }
  }
  partial[thread] = sum;
}

extern "C" __global__ void addShares(const double* partial, double* totals, int sums, int shares) {
  const int64_t thread = threadNumber();
  if (thread >= sums) return;
  double sum = 0;
  for (int share = 0; share < shares; share++) sum += partial[thread * shares + share];
  totals[thread] = sum;
}
