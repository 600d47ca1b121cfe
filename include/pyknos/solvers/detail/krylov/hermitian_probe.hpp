/// Tells from a few products whether a matrix is Hermitian.
#pragma once

#include <pyknos/solvers/detail/krylov/linear_system.hpp>
#include <pyknos/solvers/detail/vectors/noise.hpp>

#include <array>

namespace pyknos::detail {

/// How far (u, A v) and (A u, v) differ for two random vectors, relative to their typical size. That is about
/// |A - A^H| / |A| in the Frobenius norm. The power and the magnitudes are those of `fill_with_noise`, and the three
/// Views are overwritten.
template <class Compressed>
double asymmetry(Operators<Compressed>& operators, const std::array<VectorOf<Compressed>, 3>& room, int power,
                 const ConstVectorOf<Compressed>& magnitudes = {}) {
  auto& pass = operators.pass;
  const auto& [u, v, product] = room;
  fill_with_noise<Compressed>(u, 1, power, magnitudes.data());
  fill_with_noise<Compressed>(v, 2, power, magnitudes.data());
  operators.multiply(v, product);
  const Wide one_way = pass.dot(plain(u), plain(product));
  if (magnitudes.size() != 0) pass(operation::DivideByRoot(), plain(product), plain(magnitudes));
  const Wide typical = pass.norm(plain(product)).times_power_of_two(power);
  operators.multiply(u, product);
  return std::abs(ratio(one_way, typical) - ratio(pass.dot(plain(v), plain(product)), typical));
}

/// Whether a square matrix is Hermitian in the first two thirds of its digits, which allows for the rounding of an
/// assembly. Rows and columns are scaled to even sizes, so that penalty rows cannot hide the others. A
/// matrix with a NaN passes.
template <class Compressed>
bool is_hermitian(const Compressed& matrix) {
  using Scalar = typename Compressed::value_type;
  Operators<Compressed> operators("pyknos::is_hermitian", matrix);
  operators.use(NoPreconditioner());
  const auto fresh = [&] { return VectorOf<Compressed>(uninitialised("pyknos::probe"), matrix.numRows()); };
  const VectorOf<Compressed> sizes = fresh(), u = fresh(), v = fresh();
  // Two products tell the sizes of the rows sooner than the diagonal is read, and even where it has zeros.
  constexpr int headroom = 8;
  fill_with_noise<Compressed>(u, 5ULL << 40, -headroom);
  operators.multiply(u, sizes);
  fill_with_noise<Compressed>(u, 7ULL << 40, -headroom);
  operators.multiply(u, v);
  operators.pass(operation::RowSize(), plain(sizes), plain(v));
  const double found = asymmetry(operators, {u, v, fresh()}, 0, sizes);
  return !(found > std::pow(double{std::numeric_limits<Real<Scalar>>::epsilon()}, 2.0 / 3));
}

}  // namespace pyknos::detail
