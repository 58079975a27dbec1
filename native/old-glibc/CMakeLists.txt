# Lets a library that is built on a recent Linux load on glibc 2.28, as in Red Hat 8.
# glibc 2.34 moved the functions of libpthread and libdl into libc, under new versions. Linked first to these stubs,
# a library asks for them under their old names and versions, which every glibc has. The stubs are never loaded.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__GLIBC__ features.h HAS_GLIBC)
set(first_version_x86_64 GLIBC_2.2.5)
set(first_version_aarch64 GLIBC_2.17)
set(version "${first_version_${CMAKE_SYSTEM_PROCESSOR}}")

add_library(old_glibc INTERFACE)
if(NOT HAS_GLIBC OR NOT version)
  return()
endif()

function(add_stub name soversion)
  list(TRANSFORM ARGN REPLACE ".+" "extern \"C\" [[gnu::visibility(\"default\")]] void \\0() {}" OUTPUT_VARIABLE functions)
  list(JOIN functions "\n" source)
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "${source}\n")
  add_library(stub_${name} SHARED "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp")
  target_link_options(stub_${name} PRIVATE -nostdlib "LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/versions.map")
  set_target_properties(stub_${name} PROPERTIES OUTPUT_NAME ${name} SOVERSION ${soversion})
  target_link_libraries(old_glibc INTERFACE stub_${name})
endfunction()

file(CONFIGURE OUTPUT versions.map CONTENT "${version} { global: *; };\n")
add_stub(pthread 0 __pthread_key_create pthread_create pthread_detach pthread_join pthread_once)
add_stub(dl 2 dlopen dlsym)
target_sources(old_glibc INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/single_threaded.cpp")
