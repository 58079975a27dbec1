// JCuda links to libnvrtc.so.12. This library takes that name, and passes each call on to the NVRTC of CUDA 13, which
// has the same functions and must be loaded already.
#include <dlfcn.h>

namespace {

void* find(const char* name) { return dlsym(dlopen("libnvrtc.so.13", RTLD_NOW | RTLD_NOLOAD), name); }

}  // namespace

// Every parameter is an integer or a pointer, and none has more than six, so on x86-64 all are passed in registers.
#define FORWARD(name)                                                                                           \
  extern "C" __attribute__((visibility("default"))) long name(long a, long b, long c, long d, long e, long f) { \
    return reinterpret_cast<decltype(&name)>(find(#name))(a, b, c, d, e, f);                                    \
  }

FORWARD(nvrtcVersion)
FORWARD(nvrtcGetNumSupportedArchs)
FORWARD(nvrtcGetSupportedArchs)
FORWARD(nvrtcCreateProgram)
FORWARD(nvrtcCompileProgram)
FORWARD(nvrtcDestroyProgram)
FORWARD(nvrtcGetProgramLogSize)
FORWARD(nvrtcGetProgramLog)
FORWARD(nvrtcGetCUBINSize)
FORWARD(nvrtcGetCUBIN)
FORWARD(nvrtcGetPTXSize)
FORWARD(nvrtcGetPTX)
