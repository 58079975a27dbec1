// The kernels that every model shares: the interpreter of programs, and the sums over slots and over subjects.
// None uses shared memory or atomics, so sums have a fixed order.
#include <cstddef>

#include "slot.h"

#include "proxmix/interpreter.h"

using proxmix::Launch;
using proxmix::tileLanes;
using proxmix::device::slotAt;
using proxmix::device::threadNumber;

// CudaSession writes a Launch byte by byte.
static_assert(offsetof(Launch, seed) == 88 && offsetof(Launch, sumCounts) == 128 && sizeof(Launch) == 144);

namespace {

// One thread of the interpreter. Spare threads of a warp repeat the last slot, so that they can vote, and write
// nothing.
struct Lane {
  static constexpr int parts = 1;
  proxmix::device::Slot slot;
  bool spare;
  double* registers;
  double* summands;
  const double* rows;
  int rowCount;

  PROXMIX_INLINE bool hasRow(int row) const { return proxmix::device::anyBitSet(row < rowCount); }

  // Rows past the slot's last are zeros, which programs treat as no event.
  PROXMIX_INLINE double field(const double* value, int row, int) const { return row < rowCount ? *value : 0; }

  PROXMIX_INLINE double slots(int) const { return slot.number; }

  PROXMIX_INLINE double load(const double* column, int) const { return column[slot.number]; }

  PROXMIX_INLINE void store(const double* value, double* column) const {
    if (!spare) column[slot.number] = *value;
  }

  PROXMIX_INLINE void pool(double* result, const double* column, int chains) const {
    *result = slot.pool(column, chains);
  }

  PROXMIX_INLINE void emit(const double* value, int row, int channel) const {
    if (!spare) slot.emit(row, channel, *value);
  }

  PROXMIX_INLINE void sum(const double* value, int order, int index) const {
    if (!spare) slot.sum(summands, order, index, *value);
  }

  PROXMIX_INLINE void runFused(int, const double*) const {}
};

}  // namespace

// Runs a program. Registers are [warp][register][lane]; with more slots than threads, a thread takes several in turn.
extern "C" __global__ void runProgram(const __grid_constant__ Launch launch, double* registers, double* summands) {
  const int64_t thread = threadNumber();
  double* const own = registers + thread / tileLanes * launch.registerCount * tileLanes + thread % tileLanes;
  const int64_t stride = int64_t{gridDim.x} * blockDim.x;
  for (int64_t position = thread; position - thread % tileLanes < launch.count; position += stride) {
    const bool spare = position >= launch.count;
    const proxmix::device::Slot slot(launch, spare ? launch.count - 1 : int(position));
    Lane lane{slot, spare, own, summands, slot.fields(0), slot.rowCount()};
    proxmix::device::interpret(launch, lane);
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
