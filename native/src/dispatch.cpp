// Finds the instruction sets that this processor offers.
#include "kernels.h"

namespace proxmix {

// clang-format off
namespace baseline { extern const Kernels kernels; }
namespace avx2 { extern const Kernels kernels; }
namespace avx512 { extern const Kernels kernels; }
// clang-format on

const Kernels* offeredKernels(int index) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && index-- == 0) return &avx512::kernels;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && index-- == 0) return &avx2::kernels;
#endif
  return index == 0 ? &baseline::kernels : nullptr;
}

}  // namespace proxmix
