# shellcheck shell=bash
# The aarch64 lane: the library with its NEON kernels, cross-compiled, and its tests under qemu.

aarch64_toolchain=-DCMAKE_TOOLCHAIN_FILE=$PWD/unit_tests/cross/aarch64.cmake

# A Kokkos in CMAKE_PREFIX_PATH is for this machine's CPU, so the lane always has its own. Sets kokkos_prefix.
# shellcheck disable=SC2154 # kokkos.sh sets deps.
need_aarch64_kokkos() {
  kokkos_prefix=$deps/aarch64
  [[ -f $kokkos_prefix/.complete ]] && return
  local work=$kokkos_prefix-work
  download_trilinos
  say "Building Kokkos and Kokkos Kernels for aarch64 in build/deps/aarch64"
  rm -rf "$kokkos_prefix" "$work"
  mkdir -p "$work"
  cp -r "$deps/source/kokkos" "$deps/source/kokkos-kernels" "$work"
  adapt_to_unity_build "$work/kokkos"
  install_project "$work/kokkos" "$kokkos_prefix" "$aarch64_toolchain" -DCMAKE_CXX_STANDARD=17 \
    -DKokkos_ENABLE_OPENMP=ON -DKokkos_ENABLE_SERIAL=ON
  install_project "$work/kokkos-kernels" "$kokkos_prefix" "$aarch64_toolchain" -DKokkosKernels_ADD_DEFAULT_ETI=OFF
  rm -rf "$work"
  touch "$kokkos_prefix/.complete"
}

# shellcheck disable=SC2154 # test.sh sets strict.
configure_aarch64() {
  need_packages ccache cmake ninja-build g++-aarch64-linux-gnu googletest qemu-user
  need_aarch64_kokkos
  say "Configuring build/aarch64"
  if command -v ccache >/dev/null; then export CMAKE_CXX_COMPILER_LAUNCHER=ccache; fi
  quietly env -u CMAKE_PREFIX_PATH cmake -S unit_tests/cross -B build/aarch64 -G Ninja "$aarch64_toolchain" "$strict" \
    -DCMAKE_BUILD_TYPE=Release -DCMAKE_PREFIX_PATH="$kokkos_prefix" -DPYKNOS_USE_ZFP=OFF
}

# Only a compiler for aarch64 sees the NEON headers.
lint_aarch64() {
  configure_aarch64
  say "Running clang-tidy for aarch64"
  tidy aarch64 -extra-arg=--target=aarch64-linux-gnu 'src/matrix/kernels/(domain|vector)_kernels.cpp'
}

# The tests run with each variant of the kernels. Naming NEON makes them fail if the library lacks it.
lane_aarch64() {
  configure_aarch64
  # These take long under qemu, and test sizes or checksums rather than kernels.
  local large='*Millions*:*Outgrows*:Kourtis.*:Bro.Reordering*:Choice.Fewest*:Saved.EachTruncation*'
  GTEST_FILTER="-$large" PYKNOS_KERNELS=neon PYKNOS_TEST_DATA='' build_and_test aarch64
}
