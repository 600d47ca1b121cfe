#!/usr/bin/env bash
# Builds and tests one lane, with whatever it needs. docs/building.md describes the lanes.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=scripts/lib/build.sh
source scripts/lib/build.sh
# shellcheck source=scripts/lib/tidy.sh
source scripts/lib/tidy.sh
# shellcheck source=scripts/lib/package.sh
source scripts/lib/package.sh
# shellcheck source=scripts/lib/trilinos.sh
source scripts/lib/trilinos.sh
# shellcheck source=scripts/lib/hip.sh
source scripts/lib/hip.sh
# shellcheck source=scripts/lib/current.sh
source scripts/lib/current.sh
# shellcheck source=scripts/lib/emulate.sh
source scripts/lib/emulate.sh
# shellcheck source=scripts/lib/aarch64.sh
source scripts/lib/aarch64.sh

strict=-DPYKNOS_WARNINGS_AS_ERRORS=ON

test_packages=(libgtest-dev libgmock-dev libbenchmark-dev)

# prepare openmp|cuda|none [PACKAGE...]
prepare() {
  need_packages "${build_packages[@]}" "${test_packages[@]}" "${@:2}"
  [[ $1 == none ]] || need_kokkos "$1"
}

# Test programs run side by side, so their threads must sleep rather than spin while they wait.
build_and_test() {
  build "$1"
  say "Testing build/$1"
  OMP_PROC_BIND=${OMP_PROC_BIND:-false} OMP_WAIT_POLICY=${OMP_WAIT_POLICY:-passive} \
    ctest --test-dir "build/$1" --output-on-failure -j "$(jobs_to_run)"
}

lane_openmp() {
  prepare openmp
  configure openmp openmp "$openmp_warnings"
  build_and_test openmp
}

cpu_has() { grep -qsw "$1" /proc/cpuinfo && echo ON || echo OFF; }

# With forced inlining the instrumented kernels take minutes each to compile. Without it their functions are shared
# with the rest of the program, so only those that this CPU can run are built.
sanitize_in() {
  prepare openmp
  configure "$1" sanitize "$strict" -DPYKNOS_USE_AVX2="$(cpu_has avx2)" "${@:2}"
  # The largest tests would add minutes here.
  local large='*SharedMatrices*:*Collection*:Kourtis.*:*Hpcg*:*Millions*:*Outgrows*:*Bench*:Bro.Reordering*:Choice.Fewest*'
  GTEST_FILTER="-$large" build_and_test "$1"
}

# Compiling is most of this lane. It takes two fifths less if each access calls its check instead of holding a copy of
# it, and if two checks of pointers are left to the full lane.
lane_sanitize() {
  local quicker=-fno-sanitize=alignment,pointer-overflow
  [[ $("${CXX:-c++}" --version) == *clang* ]] || quicker+=" --param=asan-instrumentation-with-call-threshold=0"
  sanitize_in sanitize -DCMAKE_CXX_FLAGS_SANITIZE="$quicker" -DPYKNOS_SCALARS=double -DPYKNOS_BUILD_CLI=OFF -DPYKNOS_USE_AVX512=OFF
}

lane_sanitize_full() { sanitize_in sanitize_full -DPYKNOS_USE_AVX512="$(cpu_has avx512vl)"; }

has_gpu() { nvidia-smi -L >/dev/null 2>&1; }

# configure_cuda CMAKE_ARGUMENT...: without a GPU nothing is timed, so only the device code is optimised.
configure_cuda() {
  command -v nvcc >/dev/null || die "the cuda lanes need the CUDA toolkit's nvcc on the PATH"
  prepare cuda
  local optimisation=(-DCMAKE_BUILD_TYPE=Release)
  has_gpu || optimisation=(-DCMAKE_BUILD_TYPE=Check -DCMAKE_CXX_FLAGS_CHECK="-DNDEBUG -DPYKNOS_NO_FORCED_INLINING")
  configure cuda cuda "$strict" "${optimisation[@]}" -DCMAKE_CXX_COMPILER="$kokkos_prefix/bin/nvcc_wrapper" "$@"
}

# The program holds the products and the solvers, and the example the kernels for a user's own codec.
lane_cuda() {
  configure_cuda
  if has_gpu; then build_and_test cuda; else build cuda pyknos_cli example_own_codec; fi
}

lane_cuda_full() {
  configure_cuda
  build_and_test cuda
}

lint_python() {
  local tools=build/deps/python
  if [[ ! -x $tools/bin/mypy ]]; then
    say "Installing ruff and mypy in $tools"
    quietly python3 -m venv "$tools"
    quietly "$tools/bin/pip" install ruff==0.14.0 mypy==1.18.2
  fi
  "$tools/bin/ruff" check --no-cache scripts
  "$tools/bin/ruff" format --no-cache --check scripts
  "$tools/bin/mypy" --strict --cache-dir build/mypy scripts/*.py
}

lane_lint() {
  prepare openmp clang-format shellcheck python3-venv
  say "Checking the format and the scripts"
  find examples include perf_tests src unit_tests -name '*.[ch]pp' -exec clang-format --dry-run --Werror {} +
  shellcheck -x .ci/run scripts/*.sh scripts/lib/*.sh
  lint_python
  # shellcheck disable=SC2016 # The backticks are Markdown's.
  sed -n '/^```cpp$/,/^```$/{//!p;}' README.md | diff - examples/spmv.cpp || die "the README's program is not examples/spmv.cpp"
  say "Checking the reference for gaps"
  quietly scripts/reference.sh
  configure lint openmp -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 -DPYKNOS_SCALARS="double;complex_double"
  say "Running clang-tidy"
  tidy lint
  lint_trilinos
  lint_emulator
  lint_aarch64
}

lane_headers() {
  prepare openmp
  configure headers install "$strict" -DPYKNOS_BUILD_TESTS=ON -DPYKNOS_CHECK_HEADERS=ON -DCMAKE_UNITY_BUILD=OFF
  build headers pyknos_headers
}

# The headers' templates as a user's release build compiles them: at -O3, and each file by itself.
lane_optimised() {
  prepare openmp
  configure optimised openmp "$strict" -DCMAKE_BUILD_TYPE=Release -DPYKNOS_OPTIMISE_TESTS=ON -DCMAKE_UNITY_BUILD=OFF \
    -DPYKNOS_SCALARS="double;complex_double" -DPYKNOS_BUILD_EXAMPLES=OFF -DPYKNOS_BUILD_BENCHMARKS=OFF
  build_and_test optimised
}

# The benchmarks that the default lane leaves out, with the peers that Debian has.
lane_extras() {
  prepare openmp libeigen3-dev libhypre-dev librsb-dev libsuitesparse-dev
  configure extras openmp "$strict" -DPYKNOS_SCALARS="double;complex_double" -DPYKNOS_BENCHMARK_EXTRAS=ON
  build extras pyknos_cli perf_{hpcg,hypre,reorder,spmv}
  say "Running clang-tidy on them"
  # One file includes headers of Kokkos Kernels 3.4 that this Clang refuses.
  tidy extras 'perf_tests/(?!hpcg/kokkos_kernels_solver)'
  say "Running each benchmark on a small problem"
  allow_local_mpi
  local programs=build/extras/bin results=build/extras/results
  export OMP_PROC_BIND=false
  quietly $programs/perf_hpcg --size 16 --rounds 1
  quietly $programs/perf_reorder gen:mesh:2000
  quietly $programs/perf_spmv --warm --rounds 1 --contenders auto,peers --vectors 4 gen:mesh:2000
  quietly $programs/pyknos compress gen:mesh:2000 -o $results.pyk
  quietly $programs/pyknos decompress $results.pyk -o $results.mtx
  quietly $programs/perf_spmv --warm --rounds 1 --contenders auto,peers --benchmark_out=$results-spmv.json $results.mtx
  quietly scripts/race_solvers.py --programs $programs --cores 2 --rounds 1 --json $results-solves.json $results.mtx
  quietly scripts/chart.py $results-spmv.json -o $results-spmv.svg
  quietly scripts/overview_chart.py $results-spmv.json $results-solves.json -o $results.svg
}

lanes() { compgen -A function lane_ | sed 's/^lane_//'; }

# Every other lane, the default one first. Each has a process of its own, so that none leaves settings to the next.
lane_all() {
  local other failed=()
  for other in openmp $(lanes | grep -vxE 'all|openmp'); do
    PYKNOS_WARNINGS_AS_ERRORS=${PYKNOS_WARNINGS_AS_ERRORS:-ON} scripts/test.sh "$other" || failed+=("$other")
  done
  ((${#failed[@]} == 0)) || die "these lanes failed: ${failed[*]}"
}

lane=${1:-openmp}
if (($# > 1)) || ! declare -F "lane_$lane" >/dev/null; then
  echo "usage: scripts/test.sh [$(lanes | paste -sd '|')]" >&2
  [[ $lane == -h || $lane == --help ]] && exit 0
  exit 2
fi
"lane_$lane"
say "The $lane lane passed in $SECONDS s"
