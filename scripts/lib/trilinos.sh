# shellcheck shell=bash
# The lane of Pyknos::tpetra. It builds against Trilinos's own Kokkos, so it shares no build folder with the others.

# Debian's trilinos-all-dev links to Scotch without depending on it.
trilinos_packages=(trilinos-all-dev libptscotch-dev libscotch-dev)

configure_trilinos() {
  # shellcheck disable=SC2034 # configure reads it.
  local kokkos_prefix=
  configure trilinos trilinos -DPYKNOS_WARNINGS_AS_ERRORS=ON
}

# Lets Open MPI run more ranks than there are cores, through shared memory, and in a container.
allow_local_mpi() {
  export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  export OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none
  export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
  [[ $EUID != 0 ]] || export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
}

lane_trilinos() {
  prepare none "${trilinos_packages[@]}"
  configure_trilinos
  build trilinos pyknos_trilinos_programs
  say "Testing build/trilinos on 1 to 4 ranks"
  allow_local_mpi
  OMP_NUM_THREADS=1 ctest --test-dir build/trilinos --label-regex trilinos --no-tests=error --output-on-failure
  try_trilinos_consumer trilinos
}

# try_trilinos_consumer LANE: installs that build, and runs a separate program against it.
try_trilinos_consumer() {
  local folder=$PWD/build/$1/consumer
  say "Building a separate program against the installed build/$1"
  rm -rf "$folder"
  quietly cmake --install "build/$1" --prefix "$folder/prefix"
  quietly cmake -S unit_tests/package/trilinos -B "$folder" -G Ninja -DCMAKE_PREFIX_PATH="$folder/prefix"
  quietly ninja -C "$folder"
  quietly mpiexec -n 2 "$folder/consumer"
}

# The unity source of each of the adapter's libraries holds all of its sources, and instantiates all of its headers.
lint_trilinos() {
  prepare none "${trilinos_packages[@]}"
  configure_trilinos
  say "Running clang-tidy on the adapter for Trilinos"
  tidy trilinos -header-filter='(include/pyknos|src|unit_tests|perf_tests|examples)/trilinos/' '(src|unit_tests|perf_tests|examples)/trilinos/'
}
