#include "contract.hpp"
#include "support/shared_data.hpp"

#include <pyknos/io/read.hpp>

namespace pyknos::test {
namespace {

template <class Crs>
void expect_right_in_every_format(const Model& model) {
  const auto a = to_crs<Crs>(model);
  const Problem<typename Crs::value_type> problem(model);
  const std::size_t crs_bytes = a.nnz() * (sizeof(typename Crs::value_type) + 4) + (a.numRows() + 1) * 4;
  for_each_format(model, [&](const Options& options) {
    const auto matrix = compress(a, options);
    EXPECT_TRUE(holds_exactly(matrix, a));
    for_each_kernel([&] { EXPECT_TRUE(problem.is_solved_by(matrix)); });
    EXPECT_TRUE(options.format != Format::automatic || matrix.bytes() <= crs_bytes + 128);
  });
}

TEST(SharedMatrices, GiveTheReferenceResultAndComeBackBitForBit) {
  PYKNOS_NEED_SHARED_DATA();
  int matrices = 0;
  for (const auto& file : std::filesystem::directory_iterator(shared_matrices())) {
    if (file.path().extension() != ".gz") continue;
    SCOPED_TRACE(file.path());
    using Complex = CrsOf<Kokkos::complex<double>, int, std::size_t>;
    const Model a = to_model(read_matrix<Complex>(file.path()));
    const bool real = std::all_of(a.values.begin(), a.values.end(), [](Number v) { return v.imag() == 0; });
    real ? expect_right_in_every_format<CrsOf<>>(a) : expect_right_in_every_format<Complex>(a);
    ++matrices;
  }
  EXPECT_GT(matrices, 0);
}

}  // namespace
}  // namespace pyknos::test
