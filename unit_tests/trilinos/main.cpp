#include <Tpetra_Core.hpp>
#include <gtest/gtest.h>

// Every rank runs every test. They use EXPECT and never ASSERT, since a rank that left early would hang the others.
int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  testing::GTEST_FLAG(brief) = Tpetra::getDefaultComm()->getRank() > 0;
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
