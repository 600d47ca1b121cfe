# shellcheck shell=bash
# Finds this machine's GPU, and the architecture for which the scripts build Kokkos.

has_nvidia_gpu() { [[ $(nvidia-smi -L 2>/dev/null) == GPU* ]]; }

# Prints the architecture of the first AMD GPU, such as gfx90a, if there is one.
amd_gpu() { { rocminfo 2>/dev/null || true; } | awk '$1 == "Name:" && $2 ~ /^gfx/ && !seen++ { print $2 }'; }

has_amd_gpu() { [[ -n $(amd_gpu) ]]; }

# default_architecture openmp|cuda|hip: the one that a machine without a GPU compiles for.
default_architecture() {
  case $1 in
    cuda) echo sm_80 ;;
    hip) echo gfx90a ;;
  esac
}

# Kokkos refuses to start on a GPU of another major compute capability than it was built for. Code for sm_80 runs on
# every 8.x, and the PTX interpreter needs it, so those GPUs keep the default.
nvidia_architecture() {
  local capability
  capability=$(nvidia-smi --query-gpu=compute_cap --format=csv,noheader --id=0 2>/dev/null) || true
  [[ $capability =~ ^([0-9]+)\.([0-9])$ ]] || die "nvidia-smi does not tell the GPU's compute capability. Name it in
PYKNOS_GPU_ARCHITECTURE, as sm_75 for 7.5, and run this again."
  if ((BASH_REMATCH[1] == 8)); then default_architecture cuda; else echo "sm_${capability/./}"; fi
}

cuda_architecture() {
  local architecture=${PYKNOS_GPU_ARCHITECTURE:-} known
  if [[ -z $architecture ]] && has_nvidia_gpu; then architecture=$(nvidia_architecture) || exit; fi
  architecture=${architecture:-$(default_architecture cuda)}
  known=$(nvcc --list-gpu-code | xargs)
  [[ " $known " == *" $architecture "* ]] || die "this nvcc cannot compile for $architecture, only for $known. Put a
CUDA toolkit that can on the PATH, and run this again."
  echo "$architecture"
}

# Kokkos 3.4 assumes wavefronts of 64 threads, which rules out RDNA, and it knows nothing of the GPUs after gfx90a.
hip_architecture() {
  local architecture=${PYKNOS_GPU_ARCHITECTURE:-$(amd_gpu)}
  architecture=${architecture:-$(default_architecture hip)}
  [[ $architecture =~ ^gfx90[068a]$ ]] || die "Debian's Kokkos 3.4 suits gfx900, gfx906, gfx908 and gfx90a, but not
$architecture. Install Kokkos and Kokkos Kernels 4 or later for that GPU, and run this again with their prefixes in
CMAKE_PREFIX_PATH."
  echo "$architecture"
}

# gpu_architecture openmp|cuda|hip: prints it, or fails with advice. PYKNOS_GPU_ARCHITECTURE overrides the first GPU's.
gpu_architecture() {
  case $1 in
    cuda) cuda_architecture ;;
    hip) hip_architecture ;;
  esac
}
