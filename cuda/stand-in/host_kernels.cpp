// Compiles kernels.cu for the host. A block's threads run one after another, or as a warp's fibres if they vote.
#include <cstring>
#include <initializer_list>
#include <utility>

#include "stand_in.h"

namespace {

struct Index {
  unsigned x;
};

thread_local Index threadIdx, blockIdx, blockDim, gridDim;

int __any_sync(unsigned, int value) { return stand_in::vote(value); }

}  // namespace

#define __global__
#define __grid_constant__
#include "kernels.cu"

namespace stand_in {

bool isOnDevice(const Launch& launch) {
  for (const void* pointer : std::initializer_list<const void*>{
           launch.code, launch.constants, launch.arguments, launch.coefficients, launch.terms, launch.columns,
           launch.rows, launch.firstRow, launch.emitted, launch.chosen}) {
    if (!isOnDevice(pointer)) return false;
  }
  return true;
}

namespace {

template <auto function>
struct Adapter;

template <class... Parameters, void (*function)(Parameters...)>
struct Adapter<function> {
  template <class Use, size_t... index>
  static auto unpack(void** parameters, Use use, std::index_sequence<index...>) {
    return use(*static_cast<Parameters*>(parameters[index])...);
  }

  static bool accepts(void** parameters) {
    return unpack(
        parameters, [](const auto&... each) { return (isOnDevice(each) && ...); },
        std::index_sequence_for<Parameters...>{});
  }

  template <bool votes>
  static bool runBlock(void** parameters, unsigned block, unsigned blocks, unsigned threads) {
    blockIdx = {block};
    gridDim = {blocks};
    blockDim = {threads};
    const auto work = [&] { unpack(parameters, function, std::index_sequence_for<Parameters...>{}); };
    for (unsigned first = 0; first < threads; first += votes ? warpLanes : 1) {
      threadIdx = {first};
      if (!votes) work();
      if (votes && !runWarp([first](int lane) { threadIdx = {first + lane}; }, work)) return false;
    }
    return true;
  }
};

template <auto function, bool votes = false>
const Kernel kernel{false, Adapter<function>::accepts, Adapter<function>::template runBlock<votes>};

}  // namespace

const Kernel* findBuiltIn(const char* name) {
  if (std::strcmp(name, "runProgram") == 0) return &kernel<runProgram, true>;
  if (std::strcmp(name, "reduceSummands") == 0) return &kernel<reduceSummands>;
  if (std::strcmp(name, "multiplyCandidates") == 0) return &kernel<multiplyCandidates>;
  return std::strcmp(name, "addShares") == 0 ? &kernel<addShares> : nullptr;
}

}  // namespace stand_in
