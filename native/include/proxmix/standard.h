// What the kernels need of the standard library. NVRTC has its functions built in, but none of its headers.
#pragma once

#ifdef __CUDACC_RTC__
using int32_t = int;
using uint32_t = unsigned;
using int64_t = long long;
using uint64_t = unsigned long long;
#define HUGE_VAL __longlong_as_double(0x7ff0000000000000)
#define NAN __longlong_as_double(0x7ff8000000000000)
#else
#include <cmath>
#include <cstdint>
#include <cstring>
#endif
