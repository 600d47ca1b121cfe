# shellcheck shell=bash
# The current lane: today's Trilinos, Kokkos and GCC, from Debian's unstable suite in a chroot.

# shellcheck disable=SC2154 # kokkos.sh sets deps.
current_root=$deps/current

# Kokkos 5 has files of the same names as Trilinos's own Kokkos, so it is unpacked here and not installed.
kokkos5_prefix=/opt/kokkos5

# shellcheck disable=SC2154 # build.sh, trilinos.sh and test.sh set the lists of packages.
make_current_root() {
  [[ -f $current_root/.complete ]] && return
  is_debian || die "the current lane makes its chroot only on Debian"
  need_packages debootstrap
  say "Making a chroot of Debian's unstable suite in build/deps/current"
  local mirror
  mirror=$(debian_mirrors | head -n 1)
  as_root rm -rf "$current_root"
  mkdir -p "$deps"
  quietly as_root debootstrap --variant=minbase sid "$current_root" "$mirror"
  quietly as_root chroot "$current_root" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
    "${build_packages[@]}" "${test_packages[@]}" "${trilinos_packages[@]}"
  # Kokkos's CMake files ask for two archives without code, which Debian leaves out, and for the headers' usual place.
  # shellcheck disable=SC2016 # The inner shell expands these.
  quietly as_root chroot "$current_root" sh -ec '
    cd /tmp && apt-get download libkokkos-dev "libkokkos5*"
    for package in *.deb; do dpkg -x "$package" "$0"; done
    cd "$0"/usr/lib/*-linux-gnu && ar rc libkokkosalgorithms.a && ar rc libkokkossimd.a
    sed -i "s|/usr/include/kokkos|$0&|" cmake/Kokkos/KokkosTargets.cmake' "$kokkos5_prefix"
  as_root touch "$current_root/.complete"
}

# in_current_root COMMAND...: runs it as this user, with the project and the test data at their usual paths. The mounts
# belong to a namespace of their own, so none outlasts the command.
in_current_root() {
  local data=${PYKNOS_TEST_DATA:+$(realpath "$PYKNOS_TEST_DATA")}
  # shellcheck disable=SC2016 # The inner shell expands these.
  as_root unshare --mount bash -ec '
    for folder in /dev /proc /sys; do mount --rbind "$folder" "$0$folder"; done
    for folder in "$PWD" ${1:+"$1"}; do mkdir -p "$0$folder" && mount --bind "$folder" "$0$folder"; done
    exec chroot --userspec="$2" "$0" "${@:3}"' "$current_root" "$data" "$EUID:$(id -g)" \
    env -i -C "$PWD" PATH=/usr/bin HOME=/tmp PYKNOS_IN_CHROOT=1 ${data:+"PYKNOS_TEST_DATA=$data"} \
    CMAKE_BUILD_PARALLEL_LEVEL="$(jobs_to_run)" "$@"
}

# Debian has no Kokkos Kernels for Kokkos 5, so a stand-in provides the CrsMatrix.
test_kokkos5() {
  # shellcheck disable=SC2034 # configure reads it.
  local kokkos_prefix=$kokkos5_prefix/usr
  configure kokkos5 install -DPYKNOS_WARNINGS_AS_ERRORS=ON -DPYKNOS_BUILD_TESTS=ON -DPYKNOS_BUILD_EXAMPLES=ON \
    -DPYKNOS_BUILD_CLI=OFF -DPYKNOS_SCALARS="double;complex_double" -DKokkosKernels_DIR="$PWD/unit_tests/stand_in"
  build_and_test kokkos5
}

lane_current() {
  if [[ -z ${PYKNOS_IN_CHROOT:-} ]]; then
    make_current_root
    in_current_root scripts/test.sh current
    return
  fi
  # shellcheck disable=SC2034 # configure reads it.
  local kokkos_prefix=
  configure current trilinos -DPYKNOS_WARNINGS_AS_ERRORS=ON -DPYKNOS_SCALARS="float;double;complex_float;complex_double"
  allow_local_mpi
  OMP_NUM_THREADS=1 build_and_test current
  try_trilinos_consumer current
  test_kokkos5
}
