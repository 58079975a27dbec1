// A stand-in for libcuda.so.1 that runs kernels.cu on the host, so that the real Java and JCuda code can be tested
// without a GPU. It says nothing about speed on a device.
#pragma once

#include <cstddef>
#include <cstdint>

#define DRIVER_FUNCTION extern "C" __attribute__((visibility("default"))) int

namespace stand_in {

// CUresult.
enum Status {
  success = 0,
  invalidValue = 1,
  outOfMemory = 2,
  notInitialized = 3,
  noDevice = 100,
  invalidDevice = 101,
  invalidImage = 200,
  invalidContext = 201,
  invalidHandle = 400,
  notFound = 500,
  illegalAddress = 700,
  launchFailed = 719,
  notSupported = 801,
};

// Device memory: separate mappings between guard pages, which start out as NaN.
Status allocate(void** pointer, size_t size);
Status release(void* pointer);
bool isAllocated(const void* pointer, size_t size);
bool marginsAreIntact();
size_t allocatedBytes();

struct Kernel {
  const char* name;
  // Whether every pointer among the parameters is null or in device memory.
  bool (*accepts)(void** parameters);
  void (*runBlock)(void** parameters, unsigned block, unsigned blocks, unsigned threads);
};

const Kernel* findKernel(const char* name);

}  // namespace stand_in
