// The part of the driver API that Proxmix uses. These environment variables make it fail on purpose:
//   STAND_IN_DEVICES=0, STAND_IN_MEGABYTES=N, STAND_IN_FAIL_ALLOCATION=N and STAND_IN_FAIL_LAUNCH=N (counted from 1).
#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <thread>
#include <vector>

#include "stand_in.h"

using namespace stand_in;

namespace {

long setting(const char* name, long fallback) {
  const char* const value = std::getenv(name);
  return value ? std::atol(value) : fallback;
}

std::mutex mutex;
bool initialized;
int retained, modules;
long allocationCount, launchCount;
Status sticky = success;  // as on a device, a failed launch spoils the context
thread_local bool current;

size_t capacity() { return size_t(setting("STAND_IN_MEGABYTES", 4096)) << 20; }

Status checkDevice(int device) { return !initialized ? notInitialized : device == 0 ? success : invalidDevice; }

template <class Body>
Status inContext(Body body) {
  std::lock_guard lock(mutex);
  return current && retained > 0 ? body() : invalidContext;
}

template <class Body>
Status onMemory(const void* pointer, size_t size, Body body) {
  return inContext([&] {
    if (sticky != success) return sticky;
    if (!isAllocated(pointer, size)) return invalidValue;
    body();
    return success;
  });
}

void runBlocks(const Kernel& kernel, void** parameters, unsigned blocks, unsigned threads) {
  std::atomic<unsigned> next{0};
  const auto work = [&] {
    for (unsigned block = next++; block < blocks; block = next++) kernel.runBlock(parameters, block, blocks, threads);
  };
  std::vector<std::thread> helpers(std::min(blocks, std::max(1u, std::thread::hardware_concurrency())) - 1);
  for (std::thread& helper : helpers) helper = std::thread(work);
  work();
  for (std::thread& helper : helpers) helper.join();
}

}  // namespace

DRIVER_FUNCTION cuInit(unsigned) {
  initialized = setting("STAND_IN_DEVICES", 1) > 0;
  return initialized ? success : noDevice;
}

DRIVER_FUNCTION cuDeviceGetCount(int* count) {
  *count = 1;
  return checkDevice(0);
}

DRIVER_FUNCTION cuDeviceGet(int* device, int ordinal) {
  *device = ordinal;
  return checkDevice(ordinal);
}

DRIVER_FUNCTION cuDeviceGetName(char* name, int length, int device) {
  std::snprintf(name, length, "Proxmix stand-in (not a GPU)");
  return checkDevice(device);
}

DRIVER_FUNCTION cuDeviceGetAttribute(int* value, int attribute, int device) {
  constexpr int multiprocessors = 16, major = 75, minor = 76;
  if (attribute != multiprocessors && attribute != major && attribute != minor) return notSupported;
  *value = attribute == multiprocessors ? 1 : attribute == major ? 7 : 5;
  return checkDevice(device);
}

DRIVER_FUNCTION cuDevicePrimaryCtxRetain(void** context, int device) {
  std::lock_guard lock(mutex);
  *context = &retained;
  retained += checkDevice(device) == success;
  return checkDevice(device);
}

DRIVER_FUNCTION cuDevicePrimaryCtxRelease_v2(int) {
  std::lock_guard lock(mutex);
  if (retained == 0) return invalidContext;
  if (--retained > 0) return success;
  sticky = success;
  if (allocatedBytes() == 0 && modules == 0) return success;
  std::fprintf(stderr, "stand-in driver: leaked %zu bytes and %d modules\n", allocatedBytes(), modules);
  return invalidValue;
}

DRIVER_FUNCTION cuCtxSetCurrent(void* context) {
  current = context == &retained;
  return current || context == nullptr ? success : invalidContext;
}

DRIVER_FUNCTION cuCtxSynchronize() {
  return inContext([] { return sticky; });
}

DRIVER_FUNCTION cuModuleLoadData(void** module, const void* image) {
  return inContext([&] {
    const uint32_t fatbinMagic = 0xBA55ED50;
    if (std::memcmp(image, &fatbinMagic, sizeof fatbinMagic) != 0) return invalidImage;
    *module = &modules;
    modules++;
    return success;
  });
}

DRIVER_FUNCTION cuModuleUnload(void* module) {
  return inContext([&] { return module == &modules && modules-- > 0 ? success : invalidHandle; });
}

DRIVER_FUNCTION cuModuleGetFunction(const Kernel** function, void* module, const char* name) {
  *function = findKernel(name);
  return module != &modules ? invalidHandle : *function ? success : notFound;
}

DRIVER_FUNCTION cuMemGetInfo_v2(size_t* free, size_t* total) {
  return inContext([&] {
    *total = capacity();
    *free = capacity() - allocatedBytes();
    return success;
  });
}

DRIVER_FUNCTION cuMemAlloc_v2(void** pointer, size_t size) {
  return inContext([&] {
    if (size == 0) return invalidValue;
    const bool refused = ++allocationCount == setting("STAND_IN_FAIL_ALLOCATION", 0);
    return refused || size > capacity() - allocatedBytes() ? outOfMemory : allocate(pointer, size);
  });
}

DRIVER_FUNCTION cuMemFree_v2(void* pointer) {
  return inContext([&] { return release(pointer); });
}

DRIVER_FUNCTION cuMemcpyHtoD_v2(void* device, const void* host, size_t size) {
  return onMemory(device, size, [&] { std::memcpy(device, host, size); });
}

DRIVER_FUNCTION cuMemcpyDtoH_v2(void* host, const void* device, size_t size) {
  return onMemory(device, size, [&] { std::memcpy(host, device, size); });
}

DRIVER_FUNCTION cuMemsetD8_v2(void* device, unsigned char value, size_t size) {
  return onMemory(device, size, [&] { std::memset(device, value, size); });
}

// As on a device, a fault inside a kernel shows only in the calls that follow.
DRIVER_FUNCTION cuLaunchKernel(const Kernel* kernel, unsigned gridX, unsigned gridY, unsigned gridZ, unsigned blockX,
                               unsigned blockY, unsigned blockZ, unsigned sharedBytes, void* stream, void** parameters,
                               void** extra) {
  return inContext([&] {
    if (sticky != success) return sticky;
    if (gridX == 0 || gridX > INT32_MAX || blockX == 0 || blockX > 1024 || sharedBytes > 48 * 1024 || !kernel ||
        !parameters)
      return invalidValue;
    if (gridY != 1 || gridZ != 1 || blockY != 1 || blockZ != 1 || stream || extra) return notSupported;
    if (++launchCount == setting("STAND_IN_FAIL_LAUNCH", 0)) sticky = launchFailed;
    if (!kernel->accepts(parameters)) sticky = illegalAddress;
    if (sticky == success) runBlocks(*kernel, parameters, gridX, blockX);
    if (!marginsAreIntact()) sticky = illegalAddress;
    return success;
  });
}
