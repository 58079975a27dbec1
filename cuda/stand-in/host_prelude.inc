R"(
// What NVRTC has built in, for a generated kernel that is compiled for the host.
#define __CUDACC__
#define __CUDACC_RTC__
#define __device__
#define __forceinline__ inline
#define __noinline__
#define __global__ __attribute__((visibility("default")))
#define __grid_constant__
#define __launch_bounds__(...)
#define memcpy __builtin_memcpy
extern "C" double sqrt(double), floor(double), sin(double), cos(double), erfc(double);
inline double __longlong_as_double(long long bits) {
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}
int __any_sync(unsigned, int);
static thread_local struct { unsigned x; } threadIdx, blockIdx, blockDim;
extern "C" __global__ void standInPlace(unsigned block, unsigned threads, unsigned thread) {
  blockIdx.x = block;
  blockDim.x = threads;
  threadIdx.x = thread;
}
)"
