/// The matrices of the folder that PYKNOS_TEST_DATA names: matrices/NAME.mtx.gz.
#pragma once

#include <cstdlib>
#include <filesystem>

namespace pyknos::test {

/// Empty if there is no such folder, in which case tests that need it skip.
inline std::filesystem::path shared_matrices() {
  const char* folder = std::getenv("PYKNOS_TEST_DATA");
  return folder == nullptr || *folder == '\0' ? std::filesystem::path() : std::filesystem::path(folder) / "matrices";
}

inline std::string shared_matrix(const std::string& name) { return shared_matrices() / (name + ".mtx.gz"); }

}  // namespace pyknos::test

#define PYKNOS_NEED_SHARED_DATA() \
  if (pyknos::test::shared_matrices().empty()) GTEST_SKIP() << "PYKNOS_TEST_DATA is not set"
