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
  export OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
  [[ $EUID != 0 ]] || export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
}

lane_trilinos() {
  prepare none "${trilinos_packages[@]}"
  configure_trilinos
  build trilinos pyknos_trilinos_programs
  say "Testing build/trilinos on 1 to 4 ranks"
  allow_local_mpi
  OMP_NUM_THREADS=1 ctest --test-dir build/trilinos --label-regex trilinos --no-tests=error --output-on-failure
}

# The adapter's unity source holds all of its sources, and instantiates all of its headers.
# shellcheck disable=SC2154 # test.sh sets tidy_flags.
lint_trilinos() {
  prepare none "${trilinos_packages[@]}" clang-tidy
  configure_trilinos
  say "Running clang-tidy on Pyknos::tpetra"
  quietly clang-tidy -p build/trilinos --quiet "${tidy_flags[@]}" --header-filter='(include/pyknos|src)/trilinos/' \
    build/trilinos/src/trilinos/CMakeFiles/pyknos_tpetra.dir/Unity/unity_0_cxx.cxx
}
