#pragma once

#include <pyknos/formats/coded_rows.hpp>
#include <pyknos/matrix/detail/build.hpp>

namespace pyknos {

/// Compresses a KokkosSparse::CrsMatrix, BsrMatrix or BlockCrsMatrix into its own memory space. The result counts
/// single rows and columns, and not blocks. Rows may be unsorted, and duplicates are summed. `a` is left as it is, and
/// the result keeps no reference to it. Throws Error if `a` or an option is malformed. `compress<CodedRows<I, V>>(a)`
/// uses those codecs, whatever options.format says.
template <class Codecs = void, class Crs>
auto compress(const Crs& a, const Options& options = {}) {
  static_assert(detail::has_rows<Crs>, "pyknos::compress takes a KokkosSparse::CrsMatrix, BsrMatrix or BlockCrsMatrix");
  using Result = Matrix<typename Crs::non_const_value_type, typename Crs::non_const_ordinal_type,
                        typename Crs::device_type, Codecs>;
  const detail::Region region("pyknos::compress");
  return detail::build<Result>(detail::canonical_input(a, "pyknos::compress"), options);
}

/// Gives a matrix, and every copy of it, the values of `a`, which must have the same pattern. The values are written
/// in place, by a plan that the first call makes and the matrix keeps, in about 4 bytes per entry. If they no longer
/// fit the encoding, the matrix is compressed anew, so bytes() and format() may change. If this throws, it is as it
/// was.
template <class Scalar, class Ordinal, class Device, class Codecs, class Crs>
void update_values(const Matrix<Scalar, Ordinal, Device, Codecs>& matrix, const Crs& a) {
  static_assert(std::is_same_v<Scalar, typename Crs::non_const_value_type>,
                "pyknos::update_values: the two matrices must have the same scalar type");
  const detail::Region region("pyknos::update_values");
  detail::prepare_update(matrix, detail::given_input(a, "pyknos::update_values"))();
}

/// A copy of a matrix in the memory of another device or execution space. The encoding stays as it is.
template <class Target, class Scalar, class Ordinal, class Device, class Codecs>
auto copy_to(const Matrix<Scalar, Ordinal, Device, Codecs>& matrix) {
  const Matrix<Scalar, Ordinal, typename Target::device_type, Codecs> copy;
  const auto& from = detail::Access::storage(matrix);
  auto& to = detail::Access::storage(copy);
  to = detail::allocate<typename Target::memory_space>(from.encoding, from.options, from.collect);
  to.updater = from.updater;
  Kokkos::deep_copy(to.bytes, from.bytes);
  return copy;
}

}  // namespace pyknos
