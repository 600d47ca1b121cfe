# shellcheck shell=bash
# Runs clang-tidy. Version 22 leaves the system's headers alone, which saves much of the time on files that include Kokkos.

clang_tidy=${CLANG_TIDY:-clang-tidy-22}

# tidy LANE [ARGUMENT...]: checks the files of build/LANE. The arguments go to run-clang-tidy, and may pick some of them.
tidy() {
  [[ -n ${CLANG_TIDY:-} ]] || need_packages "$clang_tidy"
  # Templates that are never used need not be parsed. Debian allows only one Clang's omp.h, so GCC's serves here.
  local flags=(-Wno-unknown-warning-option -Qunused-arguments -fdelayed-template-parsing "-idirafter$(g++ -print-file-name=include)")
  quietly "run-$clang_tidy" -p "build/$1" -quiet -j "$(jobs_to_run)" "${flags[@]/#/-extra-arg=}" "${@:2}"
}
