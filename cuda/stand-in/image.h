// What the stand-in's NVRTC gives in place of a cubin: this header, and then a shared library for the host.
#pragma once

#include <cstdint>

namespace stand_in {

struct ImageHeader {
  // Changes with what the driver expects of the library.
  static constexpr uint64_t current = 0x3174'736f'6878'6d70;
  uint64_t magic, size;
};

}  // namespace stand_in
