// The built-in kernels, and generated ones that the stand-in's NVRTC has compiled for the host.
#include <dlfcn.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <string>

#include "image.h"
#include "proxmix/instruction.h"
#include "stand_in.h"

namespace stand_in {

Status loadModule(Module** module, const void* image) {
  constexpr uint32_t fatbinMagic = 0xBA55ED50;
  if (std::memcmp(image, &fatbinMagic, sizeof fatbinMagic) == 0) {
    *module = new Module{};
    return success;
  }
  ImageHeader header;
  std::memcpy(&header, image, sizeof header);
  if (header.magic != ImageHeader::current) return invalidImage;
  // The loader knows a library by its path, so each gets a new one.
  static int loaded = 0;
  const int file = memfd_create("kernel", MFD_CLOEXEC);
  std::string path = "/proc/self/fd/";
  for (int bits = ++loaded; bits > 0; bits >>= 1) path += bits & 1 ? ".//" : "./";
  const bool written =
      write(file, static_cast<const char*>(image) + sizeof header, header.size) == ssize_t(header.size);
  void* const library = written ? dlopen((path + std::to_string(file)).c_str(), RTLD_NOW) : nullptr;
  close(file);
  if (library) *module = new Module{library, {}};
  return library ? success : invalidImage;
}

const Kernel* findKernel(Module& module, const char* name) {
  if (!module.library) return findBuiltIn(name);
  const auto entry = reinterpret_cast<void (*)(proxmix::Launch, double*)>(dlsym(module.library, name));
  const auto place = reinterpret_cast<void (*)(unsigned, unsigned, unsigned)>(dlsym(module.library, "standInPlace"));
  if (!entry || !place) return nullptr;
  const auto launch = [](void** parameters) -> const proxmix::Launch& {
    return *static_cast<proxmix::Launch*>(parameters[0]);
  };
  const auto summands = [](void** parameters) { return *static_cast<double**>(parameters[1]); };
  module.kernel = {true, [=](void** given) { return isOnDevice(launch(given)) && isOnDevice(summands(given)); },
                   [=](void** given, unsigned block, unsigned, unsigned threads) {
                     for (unsigned thread = 0; thread < threads; thread++) {
                       place(block, threads, thread);
                       entry(launch(given), summands(given));
                     }
                     return true;
                   }};
  return &module.kernel;
}

void unloadModule(Module* module) {
  if (module->library) dlclose(module->library);
  delete module;
}

}  // namespace stand_in
