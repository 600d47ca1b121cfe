#include "cli/bench/default_device.hpp"

#include <Kokkos_Core.hpp>
#include <gtest/gtest.h>

#include <iostream>

/// A program that ran no test says so by its exit status, so that CTest shows it as skipped and not as passed.
int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  if (!pyknos::bench::has_default_device()) {
    std::cout << "Compiled, not run: this machine has no GPU.\n";
    return PYKNOS_SKIP_STATUS;
  }
  const Kokkos::ScopeGuard kokkos(argc, argv);
  if (RUN_ALL_TESTS() != 0) return 1;
  const testing::UnitTest& tests = *testing::UnitTest::GetInstance();
  return tests.successful_test_count() == 0 && tests.skipped_test_count() > 0 ? PYKNOS_SKIP_STATUS : 0;
}
