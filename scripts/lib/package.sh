# shellcheck shell=bash
# The package lane: a user's program against Pyknos as users get it.

# try_consumer NAME CMAKE_ARGUMENT...
try_consumer() {
  local folder=build/package/$1
  say "Building a separate program: $1"
  rm -rf "$folder"
  quietly cmake -S unit_tests/package -B "$folder" -G Ninja -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "${@:2}"
  quietly ninja -C "$folder" -j "$(jobs_to_run)" consumer
  if grep '"command".*/consumer\.cpp' "$folder/compile_commands.json" | grep -E -- ' -(Wall|Wshadow|Werror|march|mavx)'; then
    die "Pyknos's own flags reached the user's program"
  fi
  OMP_PROC_BIND=false "$folder/consumer" "$folder/a.pyk"
}

# A repository of the sources as they are now, which need be neither committed nor a clone.
commit_sources_to() {
  rm -rf "$1"
  mkdir -p "$1"
  cp -r CMakeLists.txt README.md cmake docs include src "$1"
  quietly git -C "$1" init -b main
  quietly git -C "$1" add .
  quietly git -C "$1" -c user.name=Pyknos -c user.email=pyknos@localhost -c commit.gpgsign=false commit -m Sources
}

# shellcheck disable=SC2154 # `prepare` sets kokkos_prefix.
lane_package() {
  prepare openmp clang git libomp-dev
  local shared unpacked
  for shared in OFF ON; do
    configure package install -DBUILD_SHARED_LIBS=$shared -DPYKNOS_WARNINGS_AS_ERRORS=ON
    build package package
    unpacked=$PWD/build/package/unpacked-shared-$shared
    rm -rf "$unpacked"
    mkdir -p "$unpacked"
    tar -xf build/package/Pyknos-*.tar.gz -C "$unpacked" --strip-components=1
    try_consumer "archive-shared-$shared" -DCMAKE_PREFIX_PATH="$unpacked;$kokkos_prefix"
    "$unpacked/bin/pyknos" info "build/package/archive-shared-$shared/a.pyk" | grep -E '^nnz +3$'
  done
  commit_sources_to build/package/origin
  try_consumer fetched-clang-c++20 -DCMAKE_PREFIX_PATH="$kokkos_prefix" -DPYKNOS_URL="file://$PWD/build/package/origin" \
    -DPYKNOS_TAG=main -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_STANDARD=20 -DPYKNOS_SCALARS=double -DCMAKE_UNITY_BUILD=ON \
    -DCMAKE_CXX_FLAGS=-DPYKNOS_NO_FORCED_INLINING
}
