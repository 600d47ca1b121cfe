/// Between the tests' models and Kokkos.
#pragma once

#include "formats.hpp"
#include "model.hpp"

#include <pyknos/pyknos.hpp>

namespace pyknos::test {

template <class Scalar = double, class Ordinal = int, class Offset = int>
using CrsOf = KokkosSparse::CrsMatrix<Scalar, Ordinal, Kokkos::DefaultExecutionSpace, void, Offset>;

template <class Scalar>
inline constexpr double epsilon = std::numeric_limits<detail::Real<Scalar>>::epsilon();

/// Calls f with a zero of each of these scalar types that the library holds. The others would be slow to compile.
template <class... Scalars, class F>
void for_precompiled(const F& f) {
  const auto call = [&](auto zero) {
    if constexpr (detail::is_precompiled<decltype(zero)>) f(zero);
  };
  (call(Scalars()), ...);
}

template <class T, class From>
T convert(From value) {
  if constexpr (!detail::is_complex<From>) {
    return static_cast<T>(value);
  } else if constexpr (detail::is_complex<T>) {
    return T(value.real(), value.imag());
  } else {
    return static_cast<T>(value.real());
  }
}

template <class T = double, class From = Number>
Kokkos::View<T*> to_view(const std::vector<From>& values) {
  Kokkos::View<T*> view("test", values.size());
  const auto host = Kokkos::create_mirror_view(view);
  std::transform(values.begin(), values.end(), host.data(), convert<T, From>);
  Kokkos::deep_copy(view, host);
  return view;
}

template <class T = Number, class View>
std::vector<T> to_vector(const View& view) {
  const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), view);
  std::vector<T> values(host.size());
  std::transform(host.data(), host.data() + host.size(), values.begin(),
                 convert<T, typename View::non_const_value_type>);
  return values;
}

template <class Crs = CrsOf<>>
Crs to_crs(const Model& a) {
  using Ordinal = typename Crs::ordinal_type;
  return Crs("test", static_cast<Ordinal>(a.rows()), static_cast<Ordinal>(a.cols), a.nnz(),
             to_view<typename Crs::value_type>(a.values), to_view<typename Crs::size_type>(a.row_map),
             to_view<Ordinal>(a.columns));
}

template <class Crs>
Model to_model(const Crs& a) {
  return {a.numCols(), to_vector<std::int64_t>(a.graph.row_map), to_vector<std::int64_t>(a.graph.entries),
          to_vector(a.values)};
}

template <class View, class Other>
bool same_bits(const View& a, const Other& b) {
  const std::size_t bytes = a.size() * sizeof(typename View::value_type);
  return a.size() == b.size() &&
         (bytes == 0 || std::memcmp(detail::on_host(a).data(), detail::on_host(b).data(), bytes) == 0);
}

template <class Compressed, class Crs>
testing::AssertionResult holds_exactly(const Compressed& matrix, const Crs& a) {
  const Crs b = decompress<Crs>(matrix);
  if (b.numRows() != a.numRows() || b.numCols() != a.numCols()) return testing::AssertionFailure() << "shapes differ";
  if (!same_bits(a.graph.row_map, b.graph.row_map)) return testing::AssertionFailure() << "row maps differ";
  if (!same_bits(a.graph.entries, b.graph.entries)) return testing::AssertionFailure() << "columns differ";
  if (!same_bits(a.values, b.values)) return testing::AssertionFailure() << "values differ";
  return testing::AssertionSuccess();
}

template <class Compressed>
detail::HostEncoding encoding_of(const Compressed& matrix) {
  return detail::HostEncoding(detail::Access::storage(matrix));
}

/// One product, with its expected result.
template <class Scalar>
struct Problem {
  char mode[2];
  Scalar alpha, beta;
  Numbers x, y;
  Expected expected;

  Problem(const Model& a, char op, Number alpha_value, Numbers x_values, Number beta_value, Numbers y_values)
      : mode{op, '\0'},
        alpha(convert<Scalar>(alpha_value)),
        beta(convert<Scalar>(beta_value)),
        x(std::move(x_values)),
        y(std::move(y_values)),
        expected(op, convert<Number>(alpha), a, x, convert<Number>(beta), y) {}

  /// With random vectors.
  explicit Problem(const Model& a, char op = 'N', Number alpha_value = {1.5, -0.5}, Number beta_value = {-0.25, 2})
      : Problem(a, op, alpha_value, random_numbers(op == 'N' || op == 'C' ? a.cols : a.rows(), is_complex, 1),
                beta_value, random_numbers(op == 'N' || op == 'C' ? a.rows() : a.cols, is_complex, 2)) {}

  template <class Mapping = detail::MappingFor<Kokkos::DefaultExecutionSpace>, class Compressed>
  testing::AssertionResult is_solved_by(const Compressed& matrix) const {
    const auto result = to_view<Scalar>(y);
    detail::mapped_spmv<Mapping>(Kokkos::DefaultExecutionSpace(), mode, alpha, matrix, to_view<Scalar>(x), beta,
                                 result);
    return expected.matches(to_vector(result), epsilon<Scalar>) << " in mode " << mode;
  }

 private:
  static constexpr bool is_complex = detail::is_complex<Scalar>;
};

}  // namespace pyknos::test
