// What a CUDA thread sees of the resident data. It runs one slot, and a warp touches 32 adjacent doubles at a time.
#pragma once

#define PROXMIX_TARGET device
#define PROXMIX_SCALAR_LANES

#include "proxmix/random.h"

namespace proxmix::device {

PROXMIX_INLINE int64_t threadNumber() { return int64_t{blockIdx.x} * blockDim.x + threadIdx.x; }

PROXMIX_INLINE int slotAt(const Launch& launch, int64_t position) {
  return launch.chosen ? launch.chosen[position] : int(position);
}

struct Slot {
  const Launch& launch;
  int position, number;

  PROXMIX_INLINE Slot(const Launch& given, int place) : launch(given), position(place), number(slotAt(given, place)) {}

  PROXMIX_INLINE int firstRow() const { return launch.firstRow[number / tileLanes]; }

  PROXMIX_INLINE int rowCount() const { return launch.firstRow[number / tileLanes + 1] - firstRow(); }

  // Field f of the row is at [f * tileLanes].
  PROXMIX_INLINE const double* fields(int row) const {
    return launch.rows + int64_t{firstRow() + row} * launch.fieldCount * tileLanes + number % tileLanes;
  }

  PROXMIX_INLINE double load(int column) const { return launch.columns[column][number]; }

  PROXMIX_INLINE void store(int column, double value) const { launch.columns[column][number] = value; }

  // Over the chains of the slot's subject.
  PROXMIX_INLINE double pool(const double* column, int chains) const {
    double sum = 0;
    for (int chain = 0; chain < chains; chain++) sum += column[number - number % chains + chain];
    return sum;
  }

  PROXMIX_INLINE double predictor(int index) const {
    double sum = 0;
    for (int term = 0; term < launch.termCount; term++) {
      const double coefficient = launch.coefficients[index * launch.termCount + term];
      if (coefficient != 0) sum += coefficient * launch.terms[int64_t{term} * launch.paddedSlots + number];
    }
    return sum;
  }

  PROXMIX_INLINE void emit(int row, int channel, double value) const {
    const int64_t place = int64_t{firstRow() + row} * launch.channelCount + channel;
    launch.emitted[place * tileLanes + number % tileLanes] = value;
  }

  // The summands are [summand][paddedSlots], by position; another kernel adds them up.
  PROXMIX_INLINE void sum(double* summands, int order, int index, double value) const {
    const int before = (order > 0 ? launch.sumCounts[0] : 0) + (order > 1 ? launch.sumCounts[1] : 0);
    summands[int64_t{before + index} * launch.paddedSlots + position] = value;
  }
};

}  // namespace proxmix::device
