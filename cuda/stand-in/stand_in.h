// A stand-in for libcuda.so.1 that runs the kernels on the host, so that the real Java and JCuda code can be tested
// without a GPU. It says nothing about speed on a device.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "proxmix/instruction.h"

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
  unsupportedPtxVersion = 222,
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

// Whether a parameter's pointers are all null or in device memory.
inline bool isOnDevice(const void* pointer) { return pointer == nullptr || isAllocated(pointer, 0); }
inline bool isOnDevice(int) { return true; }
bool isOnDevice(const proxmix::Launch& launch);

struct Kernel {
  bool generated;
  std::function<bool(void** parameters)> accepts;
  // False if some threads of a warp ended while others were waiting for their vote.
  std::function<bool(void** parameters, unsigned block, unsigned blocks, unsigned threads)> runBlock;
};

// Without a library, it holds the kernels of kernels.cu.
struct Module {
  void* library;
  Kernel kernel;
};

Status loadModule(Module** module, const void* image);
void unloadModule(Module* module);
const Kernel* findKernel(Module& module, const char* name);
const Kernel* findBuiltIn(const char* name);

constexpr int warpLanes = 32;

// Each lane does the work, and is entered before each of its turns. False if they did not all take part in every vote.
bool runWarp(const std::function<void(int lane)>& enter, const std::function<void()>& work);
bool vote(bool value);

}  // namespace stand_in
