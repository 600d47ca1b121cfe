# shellcheck shell=bash
# Configures and builds Pyknos in build/LANE. The working directory is the project's root.

# shellcheck source=scripts/lib/packages.sh
source scripts/lib/packages.sh
# shellcheck source=scripts/lib/kokkos.sh
source scripts/lib/kokkos.sh

# shellcheck disable=SC2034 # The scripts that source this use it.
build_packages=(g++ ccache cmake ninja-build libarchive-dev libcli11-dev libfast-float-dev libfmt-dev nlohmann-json3-dev
  libzfp-dev zlib1g-dev)

# The lanes share most of the library's objects.
export CCACHE_DIR=${CCACHE_DIR:-$PWD/build/ccache} CCACHE_BASEDIR=$PWD

jobs_to_run() { echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}"; }

# configure FOLDER PRESET CMAKE_ARGUMENT...: CMakePresets.json has each lane's settings.
configure() {
  say "Configuring build/$1"
  if command -v ccache >/dev/null; then export CMAKE_CXX_COMPILER_LAUNCHER=ccache; fi
  cmake --preset "$2" -B "build/$1" -DCMAKE_PREFIX_PATH="$kokkos_prefix" "${@:3}" >&2
}

# run.sh and the openmp lane share their objects, so they must agree on this. A warning that a newer compiler finds
# should not stop a user, so it is off unless the environment turns it on, as .ci/run does.
# shellcheck disable=SC2034 # The scripts that source this use it.
openmp_warnings=-DPYKNOS_WARNINGS_AS_ERRORS=${PYKNOS_WARNINGS_AS_ERRORS:-OFF}

# build LANE [TARGET...]
build() {
  say "Building build/$1"
  ninja -C "build/$1" -k 0 -j "$(jobs_to_run)" "${@:2}" >&2
}
