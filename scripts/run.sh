#!/usr/bin/env bash
# Builds Pyknos, with whatever it needs, and races it against Kokkos Kernels. Without arguments it shows a solve too.
set -euo pipefail

if [[ ${1:-} == -h || ${1:-} == --help ]]; then
  echo "usage: scripts/run.sh [MATRIX...]"
  echo "A MATRIX is a file or a generated matrix such as gen:hpcg:104. Options go to 'pyknos bench'."
  exit
fi

caller=$PWD
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=scripts/lib/build.sh
source scripts/lib/build.sh

need_packages "${build_packages[@]}"
need_kokkos openmp
# The program computes in double precision. A folder that test.sh has configured holds that and more.
if [[ ! -f build/openmp/build.ninja ]]; then
  configure openmp install -DPYKNOS_SCALARS="double;complex_double" "$openmp_warnings"
fi
build openmp bin/pyknos

shows_a_solve=$(($# == 0))
if ((shows_a_solve)); then
  set -- gen:hpcg:104 gen:diffusion7:160 gen:scattered-mesh:400000 gen:rounded-elasticity:150000
  sample=$(downloaded_matrix)
  [[ -z $sample ]] || set -- "$@" "$sample"
fi
say "Racing against Kokkos Kernels"
program=$PWD/build/openmp/bin/pyknos
cd "$caller"
"$program" bench "$@"
if ((shows_a_solve)); then
  say "Solving on a mesh in a scattered numbering, with algebraic multigrid"
  "$program" solve gen:scattered-mesh:400000 --preconditioner amg
fi
