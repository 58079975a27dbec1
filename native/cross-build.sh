#!/bin/sh
# cross-build.sh BUILD_FOLDER [CMAKE_OPTION...] adds the native back end for each other system whose compiler is installed.
# Each is built in BUILD_FOLDER/SYSTEM-PROCESSOR, where ctest runs the kernels' tests under the emulator.
set -eu
folder=$1
shift
while read -r system processor compiler emulator; do
  [ "$system $processor" != "$(uname -sm)" ] || continue
  CXX=$compiler sh "$(dirname "$0")/build.sh" "$folder/$system-$processor" -DPROXMIX_RESOURCES="$folder/resources" \
    -DCMAKE_SYSTEM_NAME="$system" -DCMAKE_SYSTEM_PROCESSOR="$processor" -DCMAKE_CROSSCOMPILING_EMULATOR="$emulator" "$@" </dev/null
done <<END
Linux x86_64 x86_64-linux-gnu-g++ qemu-x86_64;-L;/usr/x86_64-linux-gnu
Linux aarch64 aarch64-linux-gnu-g++ qemu-aarch64;-L;/usr/aarch64-linux-gnu
Windows x86_64 x86_64-w64-mingw32-g++-posix wine
END
