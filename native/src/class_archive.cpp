// Java writes to most pages of its mapped class archive. Copying them in one call is far cheaper than a fault for each.
#include <jni.h>

#ifdef __linux__
#include <sys/mman.h>

#include <cinttypes>
#include <cstdio>
#include <cstring>
#endif

extern "C" JNIEXPORT void JNICALL Java_org_proxmix_compute_NativeLibrary_prefaultClassArchive(JNIEnv*, jclass) {
#ifdef __linux__
  constexpr int populateWrite = 23;  // MADV_POPULATE_WRITE; it changes no contents, and kernels before 5.14 refuse it
  std::FILE* const maps = std::fopen("/proc/self/maps", "re");
  if (!maps) return;
  for (char line[4096]; std::fgets(line, sizeof line, maps);) {
    uintptr_t start, end;
    if (!std::strstr(line, " rw-p ") || !std::strstr(line, "/classes.jsa\n")) continue;
    if (std::sscanf(line, "%" SCNxPTR "-%" SCNxPTR, &start, &end) == 2)
      madvise(reinterpret_cast<void*>(start), end - start, populateWrite);
    break;
  }
  std::fclose(maps);
#endif
}
