find_program(NVCC nvcc HINTS "$ENV{CUDA_HOME}/bin" /usr/local/cuda/bin)
if(NOT NVCC OR NOT CMAKE_SYSTEM_NAME STREQUAL "Linux" OR NOT CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64" OR PROXMIX_SANITIZE
   OR CMAKE_CROSSCOMPILING)
  return()
endif()

# Machine code for a few architectures, and PTX from which the driver compiles for any newer one.
set(PROXMIX_CUDA_ARCHITECTURES "75;80" CACHE STRING "Compute capabilities to compile for, oldest first")
list(GET PROXMIX_CUDA_ARCHITECTURES 0 oldest)
set(flags -std=c++17 -O3 --expt-relaxed-constexpr --resource-usage -gencode arch=compute_${oldest},code=compute_${oldest})
foreach(architecture IN LISTS PROXMIX_CUDA_ARCHITECTURES)
  list(APPEND flags -gencode arch=compute_${architecture},code=sm_${architecture})
endforeach()
if(PROXMIX_STRICT)
  list(APPEND flags -Werror all-warnings)
endif()

set(folder "${PROXMIX_RESOURCES}/org/proxmix/compute/cuda")
file(GLOB headers CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/native/include/proxmix/*.h")
add_custom_command(
  OUTPUT "${folder}/kernels.fatbin"
  COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
  COMMAND "${NVCC}" -fatbin ${flags} -I "${PROJECT_SOURCE_DIR}/native/include" "${CMAKE_CURRENT_SOURCE_DIR}/kernels.cu"
          -o "${folder}/kernels.fatbin"
  DEPENDS kernels.cu slot.h ${headers}
  VERBATIM)
add_custom_target(fatbin ALL DEPENDS "${folder}/kernels.fatbin")

# A driver runs the kernels of any toolkit up to its own major version.
execute_process(COMMAND "${NVCC}" --version OUTPUT_VARIABLE version)
string(REGEX REPLACE ".*release ([0-9]+)\\..*" "\\1" toolkit_major "${version}")
file(CONFIGURE OUTPUT "${folder}/toolkit.txt" CONTENT "${toolkit_major}")

# A library that JCuda takes for NVRTC 12.
function(add_nvrtc name source)
  add_library(${name} SHARED ${source})
  target_link_options(${name} PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/nvrtc.map" "LINKER:-soname,libnvrtc.so.12")
  set_target_properties(${name} PROPERTIES NO_SONAME ON)
endfunction()

add_nvrtc(nvrtc_bridge nvrtc_bridge.cpp)
target_link_libraries(nvrtc_bridge PRIVATE old_glibc ${CMAKE_DL_LIBS})
set_target_properties(nvrtc_bridge PROPERTIES SKIP_BUILD_RPATH ON
  LIBRARY_OUTPUT_DIRECTORY "${PROXMIX_RESOURCES}/org/proxmix/compute/linux-x86_64")

# The stand-in driver, for tests only. It lies outside the resources, so it is never packaged.
# Calling a missing symbol would kill the JVM, so all the driver's other functions say "not supported".
get_filename_component(compiler "${NVCC}" REALPATH)
get_filename_component(toolkit "${compiler}" DIRECTORY)
find_file(CUDA_HEADER cuda.h HINTS "${toolkit}/../include" /usr/local/cuda/include)
set(stubs "")
if(CUDA_HEADER)
  file(READ "${CUDA_HEADER}" header)
  string(REGEX MATCHALL "CUDAAPI cu[A-Za-z0-9]+" names "${header}")
  list(REMOVE_DUPLICATES names)
  list(TRANSFORM names REPLACE "CUDAAPI " "")
  foreach(name IN LISTS names)
    string(APPEND stubs "STUB(${name}) STUB(${name}_v2) STUB(${name}_v3)\n")
  endforeach()
endif()
file(CONFIGURE OUTPUT unsupported.inc CONTENT "${stubs}")

find_package(Threads REQUIRED)
add_library(stand_in SHARED stand-in/driver.cpp stand-in/host_kernels.cpp stand-in/memory.cpp stand-in/modules.cpp
  stand-in/unsupported.cpp stand-in/warp.cpp)
target_compile_definitions(stand_in PRIVATE TOOLKIT_MAJOR=${toolkit_major})
target_compile_options(stand_in PRIVATE -fcf-protection=none)
target_include_directories(stand_in PRIVATE . "${PROJECT_SOURCE_DIR}/native/include" "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(stand_in PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
set_target_properties(stand_in PROPERTIES OUTPUT_NAME cuda SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/stand-in")

add_nvrtc(stand_in_nvrtc stand-in/nvrtc.cpp)
target_compile_definitions(stand_in_nvrtc PRIVATE HOST_COMPILER="${CMAKE_CXX_COMPILER}")
set_target_properties(stand_in_nvrtc PROPERTIES OUTPUT_NAME nvrtc SUFFIX .so.12 LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/stand-in")
