// The part of the driver API that Proxmix uses, with the attributes of an A100. Environment variables change it:
//   STAND_IN_DEVICES, STAND_IN_MEGABYTES, STAND_IN_MULTIPROCESSORS, STAND_IN_DRIVER (as in 12040 for CUDA 12.4),
//   STAND_IN_WATCHDOG=1, and STAND_IN_FP64_RATIO, by which single precision is faster;
//   STAND_IN_FAIL_ALLOCATION=N and STAND_IN_FAIL_LAUNCH=N, counted from 1;
//   STAND_IN_REPORT=1, which prints what was used when the process ends.
#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <set>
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
std::set<void*> streams;
long allocationCount, launchCount;
Status sticky = success;  // as on a device, a failed launch spoils the context
thread_local bool current;

constexpr long newestDriver = 99'000;

struct Usage {
  long contexts, generatedLaunches;
  size_t bytes, streams;
} most;

// A context may outlive its sessions, so their leaks show only here.
__attribute__((destructor)) void report() {
  if (!setting("STAND_IN_REPORT", 0)) return;
  std::printf("stand-in: contexts=%ld generated=%ld bytes=%zu streams=%zu unfreed=%zu\n", most.contexts,
              most.generatedLaunches, most.bytes, most.streams, allocatedBytes());
}

size_t capacity() { return size_t(setting("STAND_IN_MEGABYTES", 4096)) << 20; }

Status checkDevice(int device) { return !initialized ? notInitialized : device == 0 ? success : invalidDevice; }

template <class Body>
Status inContext(Body body) {
  std::lock_guard lock(mutex);
  return current && retained > 0 ? body() : invalidContext;
}

template <class Body>
Status onMemory(const void* pointer, size_t size, void* stream, Body body) {
  return inContext([&] {
    if (!streams.count(stream)) return invalidHandle;
    if (sticky != success) return sticky;
    if (!isAllocated(pointer, size)) return invalidValue;
    body();
    return success;
  });
}

bool runBlocks(const Kernel& kernel, void** parameters, unsigned blocks, unsigned threads) {
  std::atomic<unsigned> next{0};
  std::atomic<bool> together{true};
  const auto work = [&] {
    for (unsigned block = next++; block < blocks; block = next++) {
      if (!kernel.runBlock(parameters, block, blocks, threads)) together = false;
    }
  };
  std::vector<std::thread> helpers(std::min(blocks, std::max(1u, std::thread::hardware_concurrency())) - 1);
  for (std::thread& helper : helpers) helper = std::thread(work);
  work();
  for (std::thread& helper : helpers) helper.join();
  return together;
}

}  // namespace

DRIVER_FUNCTION cuInit(unsigned) {
  initialized = setting("STAND_IN_DEVICES", 1) > 0;
  return initialized ? success : noDevice;
}

DRIVER_FUNCTION cuDriverGetVersion(int* version) {
  *version = int(setting("STAND_IN_DRIVER", newestDriver));
  return success;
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
  constexpr int multiprocessors = 16, watchdog = 17, major = 75, minor = 76, precisionRatio = 87;
  switch (attribute) {
    case multiprocessors: *value = int(setting("STAND_IN_MULTIPROCESSORS", 108)); break;
    case watchdog: *value = int(setting("STAND_IN_WATCHDOG", 0)); break;
    case major: *value = 8; break;
    case minor: *value = 0; break;
    case precisionRatio: *value = int(setting("STAND_IN_FP64_RATIO", 2)); break;
    default: return notSupported;
  }
  return checkDevice(device);
}

DRIVER_FUNCTION cuDevicePrimaryCtxRetain(void** context, int device) {
  std::lock_guard lock(mutex);
  *context = &retained;
  most.contexts += retained == 0;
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

// Work is done when it is queued, so a stream is only a handle.
DRIVER_FUNCTION cuStreamCreate(void** stream, unsigned) {
  return inContext([&] {
    streams.insert(*stream = new char);
    most.streams = std::max(most.streams, streams.size());
    return success;
  });
}

DRIVER_FUNCTION cuStreamDestroy_v2(void* stream) {
  return inContext([&] {
    if (streams.erase(stream) == 0) return invalidHandle;
    delete static_cast<char*>(stream);
    return success;
  });
}

DRIVER_FUNCTION cuStreamSynchronize(void* stream) {
  return inContext([&] { return streams.count(stream) ? sticky : invalidHandle; });
}

DRIVER_FUNCTION cuModuleLoadData(Module** module, const void* image) {
  return inContext([&] {
    if (sticky != success) return sticky;
    if (setting("STAND_IN_DRIVER", newestDriver) / 1000 < TOOLKIT_MAJOR) return unsupportedPtxVersion;
    const Status status = loadModule(module, image);
    modules += status == success;
    return status;
  });
}

DRIVER_FUNCTION cuModuleUnload(Module* module) {
  return inContext([&] {
    unloadModule(module);
    modules--;
    return success;
  });
}

DRIVER_FUNCTION cuModuleGetFunction(const Kernel** function, Module* module, const char* name) {
  *function = findKernel(*module, name);
  return *function ? success : notFound;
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
    if (refused || size > capacity() - allocatedBytes()) return outOfMemory;
    most.bytes = std::max(most.bytes, allocatedBytes() + size);
    return allocate(pointer, size);
  });
}

DRIVER_FUNCTION cuMemFree_v2(void* pointer) {
  return inContext([&] { return release(pointer); });
}

DRIVER_FUNCTION cuMemcpyHtoDAsync_v2(void* device, const void* host, size_t size, void* stream) {
  return onMemory(device, size, stream, [&] { std::memcpy(device, host, size); });
}

DRIVER_FUNCTION cuMemcpyDtoHAsync_v2(void* host, const void* device, size_t size, void* stream) {
  return onMemory(device, size, stream, [&] { std::memcpy(host, device, size); });
}

DRIVER_FUNCTION cuMemsetD8Async(void* device, unsigned char value, size_t size, void* stream) {
  return onMemory(device, size, stream, [&] { std::memset(device, value, size); });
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
    if (gridY != 1 || gridZ != 1 || blockY != 1 || blockZ != 1 || blockX % warpLanes != 0 || extra) return notSupported;
    if (!streams.count(stream)) return invalidHandle;
    most.generatedLaunches += kernel->generated;
    if (++launchCount == setting("STAND_IN_FAIL_LAUNCH", 0)) sticky = launchFailed;
    if (!kernel->accepts(parameters)) sticky = illegalAddress;
    if (sticky == success && !runBlocks(*kernel, parameters, gridX, blockX)) sticky = launchFailed;
    if (!marginsAreIntact()) sticky = illegalAddress;
    return success;
  });
}
