#!/usr/bin/env bash
# Builds and tests one lane, with whatever it needs. docs/building.md describes the lanes.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=scripts/lib/build.sh
source scripts/lib/build.sh
# shellcheck source=scripts/lib/package.sh
source scripts/lib/package.sh
# shellcheck source=scripts/lib/trilinos.sh
source scripts/lib/trilinos.sh

strict=-DPYKNOS_WARNINGS_AS_ERRORS=ON

# prepare openmp|cuda|none [PACKAGE...]
prepare() {
  need_packages "${build_packages[@]}" libgtest-dev libgmock-dev libbenchmark-dev "${@:2}"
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
lane_sanitize() {
  prepare openmp
  configure sanitize sanitize "$strict" -DPYKNOS_USE_AVX2="$(cpu_has avx2)" -DPYKNOS_USE_AVX512="$(cpu_has avx512vl)"
  # The largest tests would add minutes here. Those that repeat a long one for complex numbers go too.
  local large='*SharedMatrices*:*Collection*:Kourtis.*:*Hpcg*:*Millions*:*Outgrows*:*Bench*:Bro.Reordering*:Choice.Fewest*'
  local repeats='Contract/complex_double.Rows*:Contract/complex_double.Takes*:Contract/complex_double.Avx*'
  GTEST_FILTER="-$large:$repeats" build_and_test sanitize
}

# Without a GPU nothing will run, so only the device code is optimised.
lane_cuda() {
  command -v nvcc >/dev/null || die "the cuda lane needs the CUDA toolkit's nvcc on the PATH"
  prepare cuda
  local optimisation=(-DCMAKE_BUILD_TYPE=Release)
  if ! nvidia-smi -L >/dev/null 2>&1; then
    optimisation=(-DCMAKE_BUILD_TYPE=Check -DCMAKE_CXX_FLAGS_CHECK="-DNDEBUG -DPYKNOS_NO_FORCED_INLINING")
  fi
  configure cuda cuda "$strict" "${optimisation[@]}" -DCMAKE_CXX_COMPILER="$kokkos_prefix/bin/nvcc_wrapper"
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
  prepare openmp clang-format clang-tidy libomp-dev shellcheck python3-venv
  say "Checking the format and the scripts"
  find examples include perf_tests src unit_tests -name '*.[ch]pp' -exec clang-format --dry-run --Werror {} +
  shellcheck -x .ci/run scripts/*.sh scripts/lib/*.sh
  lint_python
  say "Compiling each header alone"
  configure headers install "$strict" -DPYKNOS_BUILD_TESTS=ON -DPYKNOS_CHECK_HEADERS=ON -DCMAKE_UNITY_BUILD=OFF
  build headers pyknos_headers
  configure lint openmp -DCMAKE_UNITY_BUILD_BATCH_SIZE=0
  say "Running clang-tidy"
  quietly run-clang-tidy -p build/lint -quiet -j "$(jobs_to_run)" -extra-arg=-Wno-unknown-warning-option
  lint_trilinos
}

lanes() { compgen -A function lane_ | sed 's/^lane_//'; }

# Every other lane, the default one first. Each has a process of its own, so that none leaves settings to the next.
lane_all() {
  local other
  for other in openmp $(lanes | grep -vxE 'all|openmp'); do
    PYKNOS_WARNINGS_AS_ERRORS=${PYKNOS_WARNINGS_AS_ERRORS:-ON} scripts/test.sh "$other"
  done
}

lane=${1:-openmp}
if (($# > 1)) || ! declare -F "lane_$lane" >/dev/null; then
  echo "usage: scripts/test.sh [$(lanes | paste -sd '|')]" >&2
  [[ $lane == -h || $lane == --help ]] && exit 0
  exit 2
fi
"lane_$lane"
say "The $lane lane passed in $SECONDS s"
