# shellcheck shell=bash
# The emulate lane: the CUDA kernels, run by the PTX interpreter of unit_tests/emulator.

configure_emulator() {
  command -v nvcc >/dev/null || die "the interpreter needs the headers of the CUDA toolkit, whose nvcc must be on the PATH"
  prepare none libzstd-dev
  quietly cmake -S unit_tests/emulator -B build/emulate -G Ninja
}

lint_emulator() {
  command -v nvcc >/dev/null || return 0
  configure_emulator
  say "Running clang-tidy on the PTX interpreter"
  tidy emulate
}

# interpreted COMMAND...: runs a program of build/cuda with the interpreter as its device.
interpreted() { OMP_PROC_BIND=false LD_PRELOAD=$PWD/build/emulate/libpyknos_emulator.so "$@"; }

# interpreted_tests PROGRAM FILTER: the program's tests are dealt out to one process per core.
interpreted_tests() {
  say "Interpreting the kernels of test_$1"
  local shards
  shards=$(jobs_to_run)
  seq 0 $((shards - 1)) | GTEST_TOTAL_SHARDS=$shards OMP_NUM_THREADS=1 interpreted xargs -P "$shards" -I {} \
    env GTEST_SHARD_INDEX={} "build/cuda/bin/test_$1" --gtest_brief=1 --gtest_filter="$2"
}

# Prints how often a solve of so many iterations makes the host wait. Waits with no launch between them count once.
count_waits() {
  local log=build/emulate/waits.json
  rm -f "$log"
  PYKNOS_EMULATOR_LOG=$log interpreted build/cuda/bin/pyknos solve gen:diffusion7:8 --tolerance 0 \
    --max-iterations "$@" >/dev/null 2>&1 || true # It ends without having converged.
  sed 's/.*"wait".*/wait/' "$log" | uniq | grep -cx wait
}

# check_waits EXPECTED OPTION...: each iteration may wait only for the numbers that it needs.
check_waits() {
  local found=$(($(count_waits 4 "${@:2}") - $(count_waits 3 "${@:2}")))
  ((found == $1)) || die "an iteration with ${*:2} makes the host wait $found times, and not $1"
}

# build_and_interpret_programs CMAKE_ARGUMENT...
build_and_interpret_programs() {
  configure_emulator
  build emulate
  build/emulate/test_interpreter --gtest_brief=1
  configure_cuda "$@"
  build cuda pyknos_cli example_own_codec test_contract
  say "Interpreting the solvers"
  local method
  for method in cg gmres bicgstab; do
    quietly interpreted build/cuda/bin/pyknos solve gen:diffusion7:8 --method "$method" --preconditioner amg
  done
  quietly interpreted build/cuda/bin/pyknos solve gen:diffusion7:6 --preconditioner gauss-seidel
  check_waits 3 --method cg --preconditioner jacobi
  check_waits 4 --method cg --preconditioner amg
  quietly interpreted build/cuda/bin/example_own_codec
}

lane_emulate() {
  build_and_interpret_programs
  interpreted_tests contract '*WorkedExample:*double.Empty*:*complex_double.TakesSeveral*:TeamMapping.Joins*:Update.*Device*'
}

lane_emulate_full() {
  build_and_interpret_programs -DPYKNOS_SCALARS="float;double;complex_float;complex_double"
  build cuda test_formats test_solvers perf_count_instructions
  interpreted_tests contract '*'
  # The tests that are left out spend minutes on the same kernels.
  interpreted_tests formats '-*Collection*:Kourtis.*:Bro.Reordering*:Unknowns/*/2:Unknowns/*/3:Unknowns/*/4:Unknowns/*/5'
  local solvers=(Amg.{SolvesDefinite,TakesRigid,Widens,StaysSparse,ItsSolver,TakesMatrices} Cg.{TakesTheTwo,Tells,SolvesAHerm}
    InDomains GaussSeidel.Colours Diagonal Hierarchy Smoothers Krylov.Each Gmres BiCgStab VectorEngine Vectors Scale.A)
  interpreted_tests solvers "$(printf '%s*:' "${solvers[@]}")"
  say "Counting instructions"
  scripts/count_instructions.py gen:hpcg:16 gen:mesh:4000
}
