/// Tells from two products whether a matrix is Hermitian.
#pragma once

#include <pyknos/solvers/detail/noise.hpp>
#include <pyknos/solvers/detail/operators.hpp>

#include <array>

namespace pyknos::detail {

/// How far (u, A v) and (A u, v) differ for two random vectors, relative to their typical size. That is about
/// |A - A^H| / |A| in the Frobenius norm. The power and the magnitudes are those of `fill_with_noise`, and the three
/// Views are overwritten.
template <class Compressed>
double asymmetry(Operators<Compressed>& operators, const std::array<VectorOf<Compressed>, 3>& room, int power,
                 const typename Compressed::value_type* magnitudes = nullptr) {
  auto& pass = operators.pass;
  const auto& [u, v, product] = room;
  fill_with_noise<Compressed>(u, 1, power, magnitudes);
  fill_with_noise<Compressed>(v, 2, power, magnitudes);
  operators.multiply(v, product);
  const Wide one_way = pass.dot(plain(u), plain(product));
  if (magnitudes != nullptr) pass(operation::DivideByRoot(), plain(product), operators.scales().magnitudes());
  const Wide typical = pass.norm(plain(product)).times_power_of_two(power);
  operators.multiply(u, product);
  return std::abs(ratio(one_way, typical) - ratio(pass.dot(plain(v), plain(product)), typical));
}

/// Whether a square matrix is Hermitian in the first two thirds of its digits, which allows for the rounding of an
/// assembly. Rows and columns are scaled to a diagonal of even size, so that penalty rows cannot hide the others. A
/// matrix with a NaN passes.
template <class Compressed>
bool is_hermitian(const Compressed& matrix) {
  using Scalar = typename Compressed::value_type;
  Operators<Compressed> operators("pyknos::is_hermitian", matrix);
  operators.use(NoPreconditioner());
  std::array<VectorOf<Compressed>, 3> room;
  for (auto& vector : room) vector = VectorOf<Compressed>(uninitialised("pyknos::probe"), matrix.numRows());
  const RowScales<Compressed>& scales = operators.scales();
  const double found = scales.are_even()
                           ? asymmetry(operators, room, -Wide(scales.smallest()).exponent() / 2)
                           : asymmetry(operators, room, 0, static_cast<const Scalar*>(scales.magnitudes().data));
  return !(found > std::pow(double{std::numeric_limits<Real<Scalar>>::epsilon()}, 2.0 / 3));
}

}  // namespace pyknos::detail
