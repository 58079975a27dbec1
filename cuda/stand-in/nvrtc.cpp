// A stand-in for libnvrtc.so.12, which compiles for the host. STAND_IN_FAIL_COMPILE=1 makes it refuse every program.
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include "image.h"

#define NVRTC_FUNCTION extern "C" __attribute__((visibility("default"))) int

namespace {

constexpr int success = 0, compilationError = 6;

// Longer sources would keep the optimizer busy for longer than they run in a test.
constexpr size_t longestOptimized = 150'000;

const char* const prelude =
#include "host_prelude.inc"
    ;

struct Program {
  std::string source, log, image;
};

std::string contents(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

bool run(const char* const* command, const std::string& log) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
  pid_t child;
  int status = posix_spawn(&child, command[0], &actions, nullptr, const_cast<char* const*>(command), environ);
  posix_spawn_file_actions_destroy(&actions);
  return status == 0 && waitpid(child, &status, 0) == child && status == 0;
}

}  // namespace

NVRTC_FUNCTION nvrtcVersion(int* major, int* minor) {
  *major = 12;
  *minor = 0;
  return success;
}

NVRTC_FUNCTION nvrtcGetNumSupportedArchs(int* count) {
  *count = 2;
  return success;
}

NVRTC_FUNCTION nvrtcGetSupportedArchs(int* architectures) {
  architectures[0] = 75;
  architectures[1] = 80;
  return success;
}

NVRTC_FUNCTION nvrtcCreateProgram(Program** program, const char* source, const char*, int, const char* const*,
                                  const char* const*) {
  *program = new Program{source, "", ""};
  return success;
}

NVRTC_FUNCTION nvrtcDestroyProgram(Program** program) {
  delete *program;
  *program = nullptr;
  return success;
}

NVRTC_FUNCTION nvrtcCompileProgram(Program* program, int, const char* const*) {
  program->log = "the stand-in was told to fail, or has no temporary folder";
  std::error_code none;
  std::string folder = std::filesystem::temp_directory_path(none) / "proxmix-stand-in-XXXXXX";
  if (std::getenv("STAND_IN_FAIL_COMPILE") || !mkdtemp(folder.data())) return compilationError;
  const std::string source = folder + "/kernel.cpp", library = folder + "/kernel.so", log = folder + "/log";
  std::ofstream(source) << prelude << program->source;
  const char* const level = program->source.size() > longestOptimized ? "-O0" : "-Og";
  const char* const command[] = {
      HOST_COMPILER,     "-std=c++17",          level,          "-pipe", "-shared",       "-fPIC", "-nostdlib",
      "-fno-exceptions", "-fvisibility=hidden", source.c_str(), "-o",    library.c_str(), nullptr};
  const bool built = run(command, log);
  program->log = contents(log);
  const std::string code = contents(library);
  const stand_in::ImageHeader header{stand_in::ImageHeader::current, code.size()};
  program->image = std::string(reinterpret_cast<const char*>(&header), sizeof header) + code;
  std::filesystem::remove_all(folder, none);
  return built ? success : compilationError;
}

NVRTC_FUNCTION nvrtcGetProgramLogSize(const Program* program, size_t* size) {
  *size = program->log.size() + 1;
  return success;
}

NVRTC_FUNCTION nvrtcGetProgramLog(const Program* program, char* log) {
  std::strcpy(log, program->log.c_str());
  return success;
}

NVRTC_FUNCTION nvrtcGetCUBINSize(const Program* program, size_t* size) {
  *size = program->image.size();
  return success;
}

NVRTC_FUNCTION nvrtcGetCUBIN(const Program* program, char* image) {
  std::memcpy(image, program->image.data(), program->image.size());
  return success;
}
