# shellcheck shell=bash
# The emulate lane: the CUDA kernels, run by the PTX interpreter of unit_tests/emulator.

configure_emulator() {
  command -v nvcc >/dev/null || die "the interpreter needs the headers of the CUDA toolkit, whose nvcc must be on the PATH"
  prepare none libzstd-dev
  quietly cmake -S unit_tests/emulator -B build/emulate -G Ninja
}

# shellcheck disable=SC2154 # test.sh sets tidy_flags.
lint_emulator() {
  command -v nvcc >/dev/null || return 0
  configure_emulator
  say "Running clang-tidy on the PTX interpreter"
  quietly run-clang-tidy -p build/emulate -quiet -j "$(jobs_to_run)" "${tidy_flags[@]}"
}

# interpreted COMMAND...: runs a program of build/cuda with the interpreter as its device.
interpreted() { OMP_PROC_BIND=false LD_PRELOAD=$PWD/build/emulate/libpyknos_emulator.so "$@"; }

# HPCG's stencil has 26 on its diagonal and -1 elsewhere. So on a grid of 5 x 4 x 3, the product with ones is 19 in the
# 8 corners, 15 in the 24 other points of the edges, 9 in the 22 other points of the faces, and 0 in the 6 inside.
check_interpreted_product() {
  local product=build/emulate/y.mtx found
  quietly interpreted build/cuda/bin/pyknos spmv gen:hpcg:5x4x3 --format "$1" --mode "$2" -o "$product"
  found=$(grep -v '^%' "$product" | tail -n +2 | sort -n | uniq -c | xargs)
  [[ $found == "6 0 22 9 24 15 8 19" ]] || die "$1 in mode $2 gives these counts and values: $found"
}

lane_emulate() {
  configure_emulator
  build emulate
  build/emulate/test_interpreter --gtest_brief=1
  configure_cuda
  build cuda pyknos_cli example_own_codec
  say "Interpreting the kernels"
  local format mode method
  for format in csr tiled domains sliced sliced+half csr-du csr-vi csr-duvi csx bro-ell bro-coo bro-hyb gamma+single; do
    for mode in N T; do check_interpreted_product "$format" "$mode"; done
  done
  for method in cg gmres bicgstab; do
    quietly interpreted build/cuda/bin/pyknos solve gen:diffusion7:8 --method "$method" --preconditioner amg
  done
  quietly interpreted build/cuda/bin/pyknos solve gen:diffusion7:6 --preconditioner gauss-seidel
  quietly interpreted build/cuda/bin/example_own_codec
}
