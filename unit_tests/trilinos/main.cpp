#include <Tpetra_Core.hpp>
#include <gtest/gtest.h>

#include <cstdlib>

// With the launcher of another MPI, each process would be the only rank of its own run, and all tests would pass.
TEST(Launch, GivesTheRanksThatWereAskedFor) {
  const char* const asked = std::getenv("PYKNOS_TEST_RANKS");
  if (asked == nullptr) GTEST_SKIP() << "CTest sets PYKNOS_TEST_RANKS";
  EXPECT_EQ(Tpetra::getDefaultComm()->getSize(), std::stoi(asked));
}

// Every rank runs every test. They use EXPECT and never ASSERT, since a rank that left early would hang the others.
int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  testing::GTEST_FLAG(brief) = Tpetra::getDefaultComm()->getRank() > 0;
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
