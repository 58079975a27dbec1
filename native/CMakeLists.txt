find_package(Threads REQUIRED)
add_subdirectory(old-glibc)

if(MINGW)
  # GCC does not align the stack for AVX on Windows (its bug 54412), so no move may count on that.
  add_compile_options(-Wa,-muse-unaligned-vector-move)
  add_link_options(-static)
endif()

add_library(proxmix_core STATIC src/dispatch.cpp src/pages.cpp src/session.cpp src/thread_pool.cpp
  src/fusion/fused_code.cpp src/fusion/trace.cpp src/fusion/x86.cpp)
target_include_directories(proxmix_core PUBLIC include src)
target_link_libraries(proxmix_core PUBLIC Threads::Threads)

# Compiles the kernels once for each instruction set; dispatch.cpp chooses among them at load.
function(add_instruction_set name)
  add_library(kernels_${name} OBJECT src/kernels.cpp)
  target_include_directories(kernels_${name} PRIVATE include src)
  target_compile_definitions(kernels_${name} PRIVATE PROXMIX_TARGET=${name})
  target_compile_options(kernels_${name} PRIVATE ${ARGN})
  target_sources(proxmix_core PRIVATE $<TARGET_OBJECTS:kernels_${name}>)
endfunction()

add_instruction_set(baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_instruction_set(avx2 -mavx2 -mfma)
  add_instruction_set(avx512 -mavx512f -mavx512dq -mfma)
endif()

add_executable(kernel_test EXCLUDE_FROM_ALL test/kernel_test.cpp)
target_link_libraries(kernel_test PRIVATE proxmix_core)
add_test(NAME kernel_test COMMAND kernel_test)
add_test(NAME interpreted_kernel_test COMMAND kernel_test)
set_tests_properties(interpreted_kernel_test PROPERTIES ENVIRONMENT PROXMIX_INTERPRET=1)

# Only the JNI headers are needed; FindJNI would also ask for AWT, which a headless JDK lacks.
find_path(JNI_HEADERS jni.h HINTS "${JAVA_HOME}/include" "$ENV{JAVA_HOME}/include")
if(JNI_HEADERS)
  string(TOLOWER "${CMAKE_SYSTEM_NAME}" system)
  string(TOLOWER "${CMAKE_HOST_SYSTEM_NAME}" host)
  string(REGEX REPLACE "^(arm64|ARM64)$" "aarch64" processor "${CMAKE_SYSTEM_PROCESSOR}")
  set(folder "${PROXMIX_RESOURCES}/org/proxmix/compute/${system}-${processor}")
  add_library(proxmix SHARED src/class_archive.cpp src/jni.cpp)
  # The host's headers suit every 64-bit system, but for the way to export a function.
  target_include_directories(proxmix SYSTEM PRIVATE "${JNI_HEADERS}" "${JNI_HEADERS}/${host}")
  target_link_libraries(proxmix PRIVATE proxmix_core old_glibc)
  set_target_properties(proxmix PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY "${folder}" RUNTIME_OUTPUT_DIRECTORY "${folder}" SKIP_BUILD_RPATH ON)
  if(system STREQUAL "linux")
    # libgcc stays the system's: a static one would need the glibc that it was built for.
    target_link_options(proxmix PRIVATE -static-libstdc++ -Wl,--exclude-libs,ALL -Wl,--gc-sections -s)
  elseif(MINGW)
    target_compile_options(proxmix PRIVATE "-DJNIEXPORT=__declspec(dllexport)")
    target_link_options(proxmix PRIVATE -s)
    set_target_properties(proxmix PROPERTIES PREFIX "")
  endif()
endif()
