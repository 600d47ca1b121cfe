# shellcheck shell=bash
# Provides Kokkos and Kokkos Kernels. Debian's binary packages are Serial only, so they are built from its source
# package of Trilinos, unless CMAKE_PREFIX_PATH brings them.

# shellcheck source=scripts/lib/gpu.sh
source scripts/lib/gpu.sh

deps=$PWD/build/deps
sample_matrix=$deps/source/teko/tests/data/nsjac.mm

# Uses the mirrors that apt already has, through a state of its own, so that the system's settings stay as they are.
download_trilinos() {
  [[ -d $deps/source ]] && return
  need_packages xz-utils
  say "Downloading Debian's source package of Trilinos"
  local apt=$deps/apt
  rm -rf "$apt"
  mkdir -p "$apt/lists/partial" "$apt/source"
  debian_mirrors | sed "s|.*|deb-src & $(debian_release) main|" >"$apt/sources.list"
  local options=(-o "Dir::State::Lists=$apt/lists" -o "Dir::Cache=$apt" -o "Dir::Etc::SourceList=$apt/sources.list"
    -o Dir::Etc::SourceParts=/dev/null -o "APT::Sandbox::User=$(id -un)")
  quietly apt-get "${options[@]}" update
  quietly env -C "$apt" apt-get "${options[@]}" source --only-source --download-only --tar-only trilinos
  tar -xf "$apt"/trilinos_*.orig.tar.* -C "$apt/source" --strip-components=2 --wildcards --no-wildcards-match-slash \
    '*/packages/kokkos' '*/packages/kokkos-kernels' '*/packages/teko/tests/data/nsjac.mm'
  mv "$apt/source" "$deps/source"
  rm -rf "$apt"
}

# Kokkos 3.4 is older than the CUDA toolkits of today, which have dropped two things that it uses.
adapt_to_new_cuda() {
  sed -i '0,/^#ifdef KOKKOS_ENABLE_CUDA/ s//#ifdef KOKKOS_ENABLE_CUDA_HALF/' "$1/core/src/Cuda/Kokkos_Cuda_Half.hpp"
  sed -i '/cudaMemPrefetchAsync/,/;/d' "$1/core/src/Cuda/Kokkos_CudaSpace.cpp"
}

# set_gpu_architecture SOURCE ARCHITECTURE: Kokkos 3.4 has no options for the GPUs of today, such as sm_90 and gfx90a.
# Nothing that Pyknos uses depends on the option, apart from the compiler's flag, so one option per vendor will do.
set_gpu_architecture() {
  case $2 in
    sm_*)
      sed -i "s/sm_35/$2/" "$1/bin/nvcc_wrapper"
      sed -i "s/(AMPERE80  sm_80)/(AMPERE80 $2)/" "$1/cmake/kokkos_arch.cmake"
      ;;
    gfx*) sed -i "s/(VEGA908 gfx908)/(VEGA908 $2)/" "$1/cmake/kokkos_arch.cmake" ;;
  esac
}

# In a unity build, other files declare nearer namespaces with the names that these two files start from.
adapt_to_unity_build() {
  sed -i 's/<< Impl::human_memory_size/<< Kokkos::Impl::human_memory_size/' "$1/core/src/impl/Kokkos_Error.cpp"
  sed -E -i 's/([( ])(Experimental::RawMemory)/\1Kokkos::\2/' "$1/core/src/impl/Kokkos_HostSpace.cpp"
}

# install_project SOURCE PREFIX CMAKE_ARGUMENT...: a unity build parses the headers a few times instead of once per file.
install_project() {
  quietly cmake -S "$1" -B "$1-build" -G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_POSITION_INDEPENDENT_CODE=ON \
    -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=14 -DCMAKE_INSTALL_PREFIX="$2" -DCMAKE_PREFIX_PATH="$2" "${@:3}"
  quietly cmake --build "$1-build" --target install -j "$(jobs_to_run)"
}

# build_kokkos openmp|cuda|hip ARCHITECTURE: the architecture is that of the GPU, and empty for openmp.
build_kokkos() {
  local prefix=$deps/$1 work=$deps/$1-work
  download_trilinos
  say "Building Kokkos and Kokkos Kernels for $1${2:+ on $2} in build/deps/$1"
  rm -rf "$prefix" "$work"
  mkdir -p "$work"
  cp -r "$deps/source/kokkos" "$deps/source/kokkos-kernels" "$work"
  adapt_to_unity_build "$work/kokkos"
  set_gpu_architecture "$work/kokkos" "$2"
  local kokkos=(-DCMAKE_CXX_STANDARD=17 -DKokkos_ENABLE_SERIAL=ON)
  local kernels=(-DKokkosKernels_ADD_DEFAULT_ETI=OFF)
  if [[ $1 == hip ]]; then
    # OpenMP stays off, since on Debian the runtime for hipcc's Clang conflicts with that for the default Clang.
    kokkos+=(-DCMAKE_CXX_COMPILER=hipcc -DKokkos_ENABLE_HIP=ON -DKokkos_ARCH_VEGA908=ON)
    kernels+=(-DCMAKE_CXX_COMPILER=hipcc)
  else
    kokkos+=(-DKokkos_ENABLE_OPENMP=ON)
  fi
  if [[ $1 == cuda ]]; then
    adapt_to_new_cuda "$work/kokkos"
    kokkos+=(-DCMAKE_CXX_COMPILER="$work/kokkos/bin/nvcc_wrapper" -DKokkos_ENABLE_CUDA=ON
      -DKokkos_ENABLE_CUDA_LAMBDA=ON -DKokkos_ARCH_AMPERE80=ON)
    kernels+=(-DCMAKE_CXX_COMPILER="$prefix/bin/nvcc_wrapper" -DKokkosKernels_ENABLE_TPL_CUBLAS=OFF
      -DKokkosKernels_ENABLE_TPL_CUSPARSE=OFF)
  fi
  install_project "$work/kokkos" "$prefix" "${kokkos[@]}"
  install_project "$work/kokkos-kernels" "$prefix" "${kernels[@]}"
  rm -rf "$work"
  echo "$2" >"$prefix/.complete"
}

# Prints the prefix in CMAKE_PREFIX_PATH that holds Kokkos, if there is one.
users_kokkos() {
  local prefix prefixes
  IFS=':;' read -ra prefixes <<<"${CMAKE_PREFIX_PATH:-}"
  for prefix in "${prefixes[@]}"; do
    if compgen -G "$prefix/lib*/cmake/Kokkos" >/dev/null || compgen -G "$prefix/lib/*/cmake/Kokkos" >/dev/null; then
      echo "$prefix"
      return
    fi
  done
}

# need_kokkos openmp|cuda|hip: sets kokkos_prefix. A Kokkos that was built for another GPU is built again.
need_kokkos() {
  kokkos_prefix=$(users_kokkos)
  [[ -n $kokkos_prefix ]] && return
  kokkos_prefix=$deps/$1
  local architecture built
  architecture=$(gpu_architecture "$1") || exit
  if [[ -f $kokkos_prefix/.complete ]]; then
    built=$(<"$kokkos_prefix/.complete")
    [[ ${built:-$(default_architecture "$1")} == "$architecture" ]] && return
  fi
  is_debian || die "Kokkos is built for you only on Debian. Install Kokkos and Kokkos Kernels 3.4 or later with $1 (say
by 'spack install kokkos-kernels ^kokkos+$1'), and run this again with their prefixes in CMAKE_PREFIX_PATH."
  build_kokkos "$1" "$architecture"
}

# Prints a real matrix from the Trilinos source, if that was downloaded.
downloaded_matrix() { [[ ! -f $sample_matrix ]] || echo "$sample_matrix"; }
