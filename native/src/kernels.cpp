// Binds the interpreter to tiles in memory. No library templates here: their code would be shared between targets.
#include "kernels.h"

#include "proxmix/interpreter.h"

namespace proxmix::PROXMIX_TARGET {
namespace {

constexpr int vectorsInTile = tileLanes / width;

const Real* vectors(const double* values) { return reinterpret_cast<const Real*>(values); }

double total(Real values) {
  double sum = 0;
  for (int i = 0; i < width; i++) sum += values[i];
  return sum;
}

// The slots that run together: a stored tile, or chosen slots packed into one. Spare lanes repeat the last slot.
class Tile {
 public:
  static constexpr int parts = vectorsInTile;
  double* registers;
  const double* rows;
  int rowCount = 0;

  Tile(const Launch& launch, int index, Scratch scratch, double* sums)
      : registers(scratch.registers), launch_(launch), sums_(sums), first_(index * tileLanes) {
    active_ = launch.count - first_ < tileLanes ? launch.count - first_ : tileLanes;

    for (int lane = 0; lane < tileLanes; lane++) {
      const int position = first_ + (lane < active_ ? lane : active_ - 1);
      slot_[lane] = launch.chosen ? launch.chosen[position] : position;
    }
    first_ = slot_[0];
    stored_ = first_ % tileLanes == 0;
    for (int lane = 1; lane < tileLanes; lane++) stored_ &= slot_[lane] == first_ + lane;
    if (launch.chosen && !stored_) {
      pack(scratch.rows);
    } else {
      const int32_t* const start = launch.firstRow + first_ / tileLanes;
      rowCount = start[1] - start[0];
      rows = launch.rows + int64_t{start[0]} * launch.fieldCount * tileLanes;
    }
  }

  void runFused(int index, const double* fields) const { launch_.fused[index](registers, fields); }

  bool hasRow(int row) const { return row < rowCount; }

  PROXMIX_INLINE Real field(const double* values, int, int part) const { return vectors(values)[part]; }

  Real slots(int part) const {
    Real values{};
    for (int i = 0; i < width; i++) values[i] = slot_[part * width + i];
    return values;
  }

  PROXMIX_INLINE Real load(const double* column, int part) const {
    if (stored_) return vectors(column + first_)[part];
    Real values{};
    for (int i = 0; i < width; i++) values[i] = column[slot_[part * width + i]];
    return values;
  }

  void store(const double* values, double* column) const {
    if (stored_) {
      memcpy(column + first_, values, tileLanes * sizeof(double));
    } else {
      for (int lane = 0; lane < active_; lane++) column[slot_[lane]] = values[lane];
    }
  }

  void pool(double* result, const double* column, int chains) const {
    int start = -chains;
    double sum = 0;
    for (int lane = 0; lane < tileLanes; lane++) {
      if (slot_[lane] < start || slot_[lane] >= start + chains) {
        start = slot_[lane] - slot_[lane] % chains;
        sum = 0;
        for (int chain = 0; chain < chains; chain++) sum += column[start + chain];
      }
      result[lane] = sum;
    }
  }

  void emit(const double* values, int row, int channel) const {
    const int64_t place = int64_t{launch_.firstRow[first_ / tileLanes] + row} * launch_.channelCount + channel;
    memcpy(launch_.emitted + place * tileLanes, values, tileLanes * sizeof(double));
  }

  void sum(const double* summand, int order, int index) const {
    const int terms = launch_.termCount;
    double* out = sums_ + int64_t{index} * sumWidth(order, terms);
    for (int lower = 0; lower < order; lower++) out += int64_t{launch_.sumCounts[lower]} * sumWidth(lower, terms);
    Real values[parts];
    memcpy(values, summand, sizeof values);
    for (int lane = active_; lane < tileLanes; lane++) values[lane / width][lane % width] = 0;
    if (order == 0) {
      for (int i = 1; i < parts; i++) values[0] += values[i];
      *out += total(values[0]);
      return;
    }
    for (int t = 0; t < terms; t++) {
      if (order == 1) {
        *out++ += project(values, t);
        continue;
      }
      Real weighed[parts];
      for (int i = 0; i < parts; i++) weighed[i] = values[i] * load(term(t), i);
      for (int s = 0; s <= t; s++) *out++ += project(weighed, s);
    }
  }

 private:
  const double* term(int index) const { return launch_.terms + int64_t{index} * launch_.paddedSlots; }

  double project(const Real* values, int index) const {
    Real sum{};
    for (int i = 0; i < parts; i++) sum += values[i] * load(term(index), i);
    return total(sum);
  }

  // Rows past a slot's last are zeros, which programs treat as no event.
  void pack(double* packed) {
    int lengths[tileLanes];
    for (int lane = 0; lane < tileLanes; lane++) {
      const int32_t* start = launch_.firstRow + slot_[lane] / tileLanes;
      lengths[lane] = start[1] - start[0];
      if (lengths[lane] > rowCount) rowCount = lengths[lane];
    }
    const int fields = launch_.fieldCount;
    for (int lane = 0; lane < tileLanes; lane++) {
      const int64_t start = int64_t{launch_.firstRow[slot_[lane] / tileLanes]} * fields * tileLanes;
      const double* source = launch_.rows + start + slot_[lane] % tileLanes;
      for (int64_t i = 0; i < int64_t{rowCount} * fields; i++) {
        packed[i * tileLanes + lane] = i < int64_t{lengths[lane]} * fields ? source[i * tileLanes] : 0;
      }
    }
    rows = packed;
  }

  const Launch& launch_;
  double* sums_;
  int first_, active_;
  bool stored_;
  int slot_[tileLanes];
};

void runTiles(const Launch& launch, int first, int last, Scratch scratch, double* sums) {
#ifdef __SSE2__
  // Decayed concentrations become subnormal, which is slow: flush them to zero, and restore the caller's mode.
  const unsigned mode = _mm_getcsr();
  _mm_setcsr(mode | 0x8040);
#endif
  for (int index = first; index < last; index++) {
    Tile tile(launch, index, scratch, sums);
    interpret(launch, tile);
  }
#ifdef __SSE2__
  _mm_setcsr(mode);
#endif
}

double dot(const double* a, const double* b, int length) {
  Real sums[4] = {};
  for (int first = 0; first < length / width; first += 4) {
    for (int i = 0; i < 4; i++) sums[i] += vectors(a)[first + i] * vectors(b)[first + i];
  }
  return total((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

void expand(const uint64_t* coded, double* values, int length) {
  Real levels[codedLevels];
  for (int k = 0; k < codedLevels; k++) levels[k] = realOf(Bits{} + coded[k]);
  Bits lowBit{};
  for (int i = 0; i < width; i++) lowBit[i] = uint64_t{1} << (2 * i);
  Real* out = reinterpret_cast<Real*>(values);
  for (int word = 0; word < length / tileLanes; word++) {
    PROXMIX_UNROLL
    for (int part = 0; part < vectorsInTile; part++) {
      const Bits codes = Bits{} + (coded[codedLevels + word] >> (2 * width * part));
      const auto odd = (codes & lowBit) != 0;
      *out++ = choose((codes & (lowBit + lowBit)) != 0, choose(odd, levels[3], levels[2]),
                      choose(odd, levels[1], levels[0]));
    }
  }
}

}  // namespace

#define PROXMIX_QUOTE(name) #name
#define PROXMIX_NAME(name) PROXMIX_QUOTE(name)
extern const Kernels kernels{PROXMIX_NAME(PROXMIX_TARGET), width, runTiles, dot, expand};

}  // namespace proxmix::PROXMIX_TARGET
