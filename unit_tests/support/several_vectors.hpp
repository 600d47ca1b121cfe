#pragma once

#include "views.hpp"

namespace pyknos::test {

/// How the vectors of a rank-2 product lie in memory. A gap above 1 leaves unused elements between them.
struct Arrangement {
  std::int64_t vectors;
  bool by_rows;
  std::int64_t gap = 1;

  Kokkos::LayoutStride layout(std::int64_t n) const {
    return by_rows ? Kokkos::LayoutStride(n, vectors * gap, vectors, gap)
                   : Kokkos::LayoutStride(n, gap, vectors, n * gap);
  }

  Numbers vector(const Numbers& all, std::int64_t k) const {
    Numbers one(all.size() / vectors / gap);
    const Kokkos::LayoutStride strides = layout(static_cast<std::int64_t>(one.size()));
    for (std::size_t i = 0; i < one.size(); ++i) one[i] = all[i * strides.stride[0] + k * strides.stride[1]];
    return one;
  }
};

/// y = 2 A x + 3 y for several random vectors, with its expected result.
template <class Scalar>
class SeveralVectors {
 public:
  SeveralVectors(const Model& a, char op, Arrangement of_x, Arrangement of_y)
      : mode_{op, '\0'},
        in_(op == 'H' ? a.rows() : a.cols),
        out_(op == 'H' ? a.cols : a.rows()),
        of_x_(of_x),
        of_y_(of_y),
        x_(random_numbers(in_ * of_x.vectors * of_x.gap, detail::is_complex<Scalar>, 1)),
        y_(random_numbers(out_ * of_y.vectors * of_y.gap, detail::is_complex<Scalar>, 2)) {
    for (int k = 0; k < of_x.vectors; ++k) expected_.emplace_back(op, 2, a, of_x.vector(x_, k), 3, of_y.vector(y_, k));
  }

  SeveralVectors(const Model& a, char op, Arrangement of_both) : SeveralVectors(a, op, of_both, of_both) {}

  template <class Mapping = detail::MappingFor<Kokkos::DefaultExecutionSpace>, class Compressed>
  testing::AssertionResult are_solved_by(const Compressed& matrix) const {
    using Strided = Kokkos::View<Scalar**, Kokkos::LayoutStride>;
    const auto x = to_view<Scalar>(x_);
    const auto y = to_view<Scalar>(y_);
    detail::mapped_spmv<Mapping>(Kokkos::DefaultExecutionSpace(), mode_, 2, matrix,
                                 Strided(x.data(), of_x_.layout(in_)), 3, Strided(y.data(), of_y_.layout(out_)));
    const Numbers result = to_vector(y);
    for (int k = 0; k < of_y_.vectors; ++k) {
      auto matches = expected_[k].matches(of_y_.vector(result, k), epsilon<Scalar>);
      if (!matches) return matches << " in vector " << k << " of " << of_y_.vectors;
    }
    for (std::size_t i = 1; i < y_.size() && of_y_.gap > 1; i += of_y_.gap) {
      if (result[i] != y_[i]) return testing::AssertionFailure() << "a gap was written";
    }
    return testing::AssertionSuccess();
  }

 private:
  char mode_[2];
  std::int64_t in_, out_;
  Arrangement of_x_, of_y_;
  Numbers x_, y_;
  std::vector<Expected> expected_;
};

}  // namespace pyknos::test
