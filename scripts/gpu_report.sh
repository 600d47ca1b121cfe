#!/usr/bin/env bash
# Builds Pyknos for this machine's GPU, runs the tests, the race and some solves, and writes their results in one file.
set -euo pipefail

usage="usage: scripts/gpu_report.sh [MATRIX...]
Builds Pyknos for this machine's NVIDIA or AMD GPU, runs the tests, races the formats against Kokkos Kernels and
cuSPARSE, and writes build/gpu-report.json. Nothing is sent anywhere.
A MATRIX is a file or a generated matrix such as gen:hpcg:104. The default is a set of generated ones."

matrices=()
for matrix in "$@"; do
  case $matrix in
    -h | --help) echo "$usage" && exit ;;
    -*) echo "$usage" >&2 && exit 2 ;;
    gen:* | /*) matrices+=("$matrix") ;;
    *) matrices+=("$PWD/$matrix") ;;
  esac
done

cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=scripts/lib/build.sh
source scripts/lib/build.sh
# shellcheck source=scripts/lib/hip.sh
source scripts/lib/hip.sh

# Whatever the user must put right is found before the long build.
if has_nvidia_gpu; then
  back_end=cuda
  command -v nvcc >/dev/null || die "an NVIDIA GPU needs the CUDA toolkit's nvcc on the PATH"
  export CUDA_DEVICE_ORDER=${CUDA_DEVICE_ORDER:-PCI_BUS_ID} # The programs then number the GPUs as nvidia-smi does.
elif has_amd_gpu; then
  back_end=hip
else
  die "this needs a GPU, but neither nvidia-smi nor rocminfo lists one. Without a GPU, 'scripts/test.sh cuda' and
'scripts/test.sh hip' compile the GPU code."
fi
for matrix in "${matrices[@]}"; do
  [[ $matrix == gen:* || (-f $matrix && -r $matrix) ]] || die "$matrix is not a file that can be read"
done
architecture=
[[ -n $(users_kokkos) ]] || architecture=$(gpu_architecture "$back_end")

need_packages "${build_packages[@]}" libgtest-dev libgmock-dev libbenchmark-dev python3
[[ $back_end == cuda ]] || need_hipcc
command -v python3 >/dev/null || die "the report is written by python3, which is not on the PATH"

# The settings are the lane's, except that a warning from another compiler or for another GPU does not stop the build.
build_everything() {
  need_kokkos "$back_end"
  local compiler=hipcc
  [[ $back_end == hip ]] || compiler=$kokkos_prefix/bin/nvcc_wrapper
  configure "$folder" "$back_end" -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_COMPILER="$compiler"
  build "$folder"
}

# A failed build is reported too, with the results of the programs that did build. None may be left from an earlier run.
folder=${back_end}_report
rm -rf "build/$folder/bin" build/gpu-report.json
mkdir -p "build/$folder/bin"
set +e
(
  set -e
  build_everything
) 2>&1 | tee "build/$folder/build.log" >&2
status=${PIPESTATUS[0]}
set -e

exec python3 scripts/gpu_report.py --back-end "$back_end" --architecture "$architecture" --folder "build/$folder" \
  --build-status "$status" --output build/gpu-report.json "${matrices[@]}"
