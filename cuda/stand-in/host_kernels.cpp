// Compiles the CUDA source for the host, and runs a block's threads one after another.
#include <cstring>
#include <initializer_list>
#include <utility>

#include "stand_in.h"

namespace {

struct Index {
  unsigned x;
};

thread_local Index threadIdx, blockIdx, blockDim, gridDim;

}  // namespace

#define __global__
#define __grid_constant__
#include "kernels.cu"

namespace stand_in {
namespace {

template <class Item>
bool isOnDevice(const Item* pointer) {
  return pointer == nullptr || isAllocated(pointer, 0);
}

bool isOnDevice(int) { return true; }

bool isOnDevice(const Launch& launch) {
  for (const void* pointer : std::initializer_list<const void*>{
           launch.code, launch.constants, launch.arguments, launch.coefficients, launch.terms, launch.columns,
           launch.rows, launch.firstRow, launch.emitted, launch.chosen}) {
    if (!isOnDevice(pointer)) return false;
  }
  return true;
}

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

  static void runBlock(void** parameters, unsigned block, unsigned blocks, unsigned threads) {
    blockIdx = {block};
    gridDim = {blocks};
    blockDim = {threads};
    for (threadIdx.x = 0; threadIdx.x < threads; threadIdx.x++)
      unpack(parameters, function, std::index_sequence_for<Parameters...>{});
  }
};

#define KERNEL(name) \
  { #name, Adapter < name> ::accepts, Adapter < name> ::runBlock }

const Kernel kernels[] = {KERNEL(runProgram), KERNEL(reduceSummands), KERNEL(multiplyCandidates), KERNEL(addShares)};

}  // namespace

const Kernel* findKernel(const char* name) {
  for (const Kernel& kernel : kernels) {
    if (std::strcmp(kernel.name, name) == 0) return &kernel;
  }
  return nullptr;
}

}  // namespace stand_in
