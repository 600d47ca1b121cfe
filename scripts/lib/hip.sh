# shellcheck shell=bash
# The hip lane: everything compiled by hipcc for an AMD GPU, and tested if there is one.

# A user's own Kokkos comes with the ROCm that built it.
need_hipcc() {
  [[ -n $(users_kokkos) ]] || need_packages hipcc libamdhip64-dev rocm-device-libs
  command -v hipcc >/dev/null || die "HIP needs hipcc on the PATH"
}

# Configuring must stop with a message at each back end that is untested. A mock package stands in for such a Kokkos.
check_untested_back_ends() {
  local folder=build/hip/untested back_end output
  for back_end in SYCL OpenMPTarget OpenACC; do
    rm -rf "$folder"
    mkdir -p "$folder"
    echo "set(Kokkos_VERSION 4.6.1)
          set(Kokkos_ENABLE_${back_end^^} ON)" >"$folder/KokkosConfig.cmake"
    output=$(cmake -S . -B "$folder/build" -G Ninja -DKokkos_DIR="$PWD/$folder" 2>&1) && die "$back_end was accepted"
    [[ $output == *"does not support Kokkos's $back_end back end"* ]] || die "$back_end gives no clear message: $output"
  done
}

# Without a GPU nothing will run, so nothing is optimised. This Clang cannot optimise the device code alone.
# shellcheck disable=SC2154 # test.sh sets strict.
lane_hip() {
  prepare none python3
  need_hipcc
  say "Checking the refusal of untested back ends, and gpu_report.sh against mocks"
  check_untested_back_ends
  quietly python3 scripts/test_gpu_report.py

  local optimisation=(-DCMAKE_BUILD_TYPE=Release)
  if ! has_amd_gpu; then
    optimisation=(-DCMAKE_BUILD_TYPE=Check -DCMAKE_CXX_FLAGS_CHECK="-O0 -DNDEBUG -DPYKNOS_NO_FORCED_INLINING")
    # Where no flag names an architecture, hipcc would look for a GPU and print a traceback.
    HCC_AMDGPU_TARGET=$(default_architecture hip)
    export HCC_AMDGPU_TARGET
  fi
  need_kokkos hip
  configure hip hip "$strict" "${optimisation[@]}"
  build_and_test hip
}
