# shellcheck shell=bash
# Configures and builds Pyknos in build/LANE. The working directory is the project's root.

# shellcheck source=scripts/lib/packages.sh
source scripts/lib/packages.sh
# shellcheck source=scripts/lib/kokkos.sh
source scripts/lib/kokkos.sh

# shellcheck disable=SC2034 # The scripts that source this use it.
build_packages=(g++ cmake ninja-build libarchive-dev libcli11-dev libfast-float-dev libfmt-dev nlohmann-json3-dev libzfp-dev zlib1g-dev)

jobs_to_run() { echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}"; }

# configure LANE CMAKE_ARGUMENT...: a unity build parses Kokkos's headers a few times instead of once a file.
configure() {
  say "Configuring build/$1"
  cmake -S . -B "build/$1" -G Ninja -DCMAKE_PREFIX_PATH="$kokkos_prefix" -DCMAKE_UNITY_BUILD=ON "${@:2}" >&2
}

# build LANE [TARGET...]
build() {
  say "Building build/$1"
  ninja -C "build/$1" -k 0 -j "$(jobs_to_run)" "${@:2}" >&2
}
