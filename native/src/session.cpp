#include "session.h"

#include <algorithm>

#include "pages.h"

namespace proxmix {
namespace {

constexpr int mostChunks = 128;
constexpr size_t longProgram = 500;  // instructions; fusing fewer takes less time than starting a thread
constexpr size_t largeBlock = 4 << 20;

int chunkStart(int chunk, int chunks, int items) { return int(int64_t{chunk} * items / chunks); }

}  // namespace

void* allocateAligned(size_t bytes) {
  if (bytes < largeBlock) return ::operator new (bytes, std::align_val_t{64});
  void* const memory = mapPages(bytes);
  if (!memory) throw std::bad_alloc();
  preferHugePages(memory, bytes);
  return memory;
}

void freeAligned(void* memory, size_t bytes) {
  if (bytes < largeBlock) return ::operator delete (memory, std::align_val_t{64});
  unmapPages(memory, bytes);
}

Session::Session(const Kernels& kernels, int threads, int slots, int fields, std::vector<int32_t> firstRow,
                 Doubles rows)
    : kernels_(kernels),
      slots_(slots),
      paddedSlots_(int(firstRow.size() - 1) * tileLanes),
      fields_(fields),
      firstRow_(std::move(firstRow)),
      rows_(std::move(rows)),
      registers_(threads),
      packedRows_(threads),
      pool_(threads) {
  for (size_t tile = 1; tile < firstRow_.size(); tile++) {
    longestTile_ = std::max(longestTile_, size_t(firstRow_[tile] - firstRow_[tile - 1]) * fields * tileLanes);
  }
}

int Session::load(Program program) {
  if (program.columnCount > 0) column(program.columnCount - 1);
  const bool inBackground = registers_.size() > 1 && program.code.size() > longProgram;
  auto fuse = [program = std::move(program), width = kernels_.width]() mutable {
    FusedCode fused(program.code, program.constants.data(), program.registerCount, width);
    return Loaded{std::move(program), std::move(fused)};
  };
  programs_.push_back(std::async(inBackground ? std::launch::async : std::launch::deferred, std::move(fuse)));
  if (!inBackground) programs_.back().wait();
  return int(programs_.size() - 1);
}

Doubles& Session::column(int index) {
  while (columns_.size() <= size_t(index)) {
    columns_.emplace_back(paddedSlots_);
    columnPointers_.push_back(columns_.back().data());
  }
  return columns_[index];
}

Doubles Session::run(int index, const Inputs& inputs) {
  const Loaded& loaded = programs_.at(index).get();
  const Program& program = loaded.program;
  for (Doubles& file : registers_) file.resize(std::max(file.size(), size_t(program.registerCount) * tileLanes));
  if (program.channelCount > 0) emitted_.resize(size_t(firstRow_.back()) * program.channelCount * tileLanes);
  if (!inputs.everySlot) {
    for (Doubles& packed : packedRows_) packed.resize(longestTile_);
  }
  Launch launch{};
  launch.code = program.code.data();
  launch.fused = loaded.fused.blocks();
  launch.constants = program.constants.data();
  launch.arguments = inputs.arguments.data();
  launch.coefficients = inputs.coefficients.data();
  launch.terms = terms_.data();
  launch.columns = columnPointers_.data();
  launch.rows = rows_.data();
  launch.firstRow = firstRow_.data();
  launch.emitted = emitted_.data();
  launch.chosen = inputs.everySlot ? nullptr : inputs.chosen.data();
  launch.seed = inputs.seed;
  launch.iteration = inputs.iteration;
  launch.purpose = inputs.purpose;
  launch.count = inputs.everySlot ? slots_ : int(inputs.chosen.size());
  launch.paddedSlots = paddedSlots_;
  launch.fieldCount = fields_;
  launch.channelCount = program.channelCount;
  launch.termCount = int(terms_.size() / paddedSlots_);
  launch.registerCount = program.registerCount;
  size_t sumCount = 0;
  for (int order = 0; order < 3; order++) {
    launch.sumCounts[order] = program.sumCounts[order];
    sumCount += size_t(program.sumCounts[order]) * sumWidth(order, launch.termCount);
  }

  const int tiles = (launch.count + tileLanes - 1) / tileLanes, chunks = std::min(tiles, mostChunks);
  const size_t stride = (sumCount + 7) / 8 * 8;  // whole cache lines, so that threads share none
  partialSums_.assign(stride * chunks, 0);
  pool_.run(chunks, [&](int chunk, int thread) {
    kernels_.runTiles(launch, chunkStart(chunk, chunks, tiles), chunkStart(chunk + 1, chunks, tiles),
                      {registers_[thread].data(), packedRows_[thread].data()}, partialSums_.data() + stride * chunk);
  });
  Doubles sums(sumCount);
  for (int chunk = 0; chunk < chunks; chunk++) {
    for (size_t i = 0; i < sumCount; i++) sums[i] += partialSums_[stride * chunk + i];
  }
  return sums;
}

void Session::setCandidates(Doubles plain, std::vector<uint64_t> coded, int length) {
  candidates_ = std::move(plain);
  coded_ = std::move(coded);
  candidateLength_ = length;
}

Doubles Session::products(const Doubles& vectors) {
  const size_t length = candidateLength_, vectorCount = vectors.size() / length;
  const size_t stride = codedWords(candidateLength_);
  const int plain = int(candidates_.size() / length), count = plain + int(coded_.size() / stride),
            chunks = std::min(count, mostChunks);
  Doubles result(vectorCount * count);
  pool_.run(chunks, [&](int chunk, int) {
    Doubles expanded(length);
    for (int j = chunkStart(chunk, chunks, count); j < chunkStart(chunk + 1, chunks, count); j++) {
      if (j >= plain) kernels_.expand(&coded_[(j - plain) * stride], expanded.data(), candidateLength_);
      const double* values = j < plain ? &candidates_[j * length] : expanded.data();
      for (size_t v = 0; v < vectorCount; v++) {
        result[v * count + j] = kernels_.dot(values, &vectors[v * length], candidateLength_);
      }
    }
  });
  return result;
}

}  // namespace proxmix
