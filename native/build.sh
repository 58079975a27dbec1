#!/bin/sh
# Called by Maven: build.sh BUILD_FOLDER [CMAKE_OPTION...]. Missing tools are no failure; a compile error is.
set -eu
build=$1
shift
for tool in cmake make "${CXX:-c++}"; do
  if ! command -v "$tool" >/dev/null 2>&1; then
    echo "Skipping the native back end in $build: '$tool' was not found. Without it, Proxmix uses its Java back end."
    exit 0
  fi
done
cmake -S "$(dirname "$0")/.." -B "$build" --log-level=WARNING "$@"
cmake --build "$build" --parallel 4
