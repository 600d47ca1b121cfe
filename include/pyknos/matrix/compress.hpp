#pragma once

#include <pyknos/formats/coded_rows.hpp>
#include <pyknos/matrix/detail/rebuild.hpp>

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
  detail::update</*OnDevice=*/!detail::runs_on_host<typename Device::execution_space>>(matrix, a);
}

/// A copy of a matrix in the memory of another device or execution space. The encoding stays as it is, even if
/// another would suit the target better; see `recompress_for`.
template <class Target, class Scalar, class Ordinal, class Device, class Codecs>
auto copy_to(const Matrix<Scalar, Ordinal, Device, Codecs>& matrix) {
  const Matrix<Scalar, Ordinal, typename Target::device_type, Codecs> copy;
  const auto& from = detail::Access::storage(matrix);
  auto& to = detail::Access::storage(copy);
  to = detail::allocate<typename Target::memory_space>(from.encoding, from.options, from.collect);
  to.updater = from.updater;
  Kokkos::deep_copy(to.bytes, from.bytes);
  if constexpr (!std::is_same_v<typename Target::memory_space, Kokkos::HostSpace>)
    detail::add_work_list(to, detail::HostEncoding(from));
  return copy;
}

/// The same entries, compressed anew for another device or execution space, as `compress` would do there. Use it for a
/// matrix that was made for a CPU and is to be multiplied on a GPU, or the reverse. Values that were rounded are not
/// rounded further, and `update_values` keeps the matrix's options. It needs an uncompressed copy on the host while it
/// runs.
template <class Target, class Scalar, class Ordinal, class Device, class Codecs>
auto recompress_for(const Matrix<Scalar, Ordinal, Device, Codecs>& matrix) {
  using Result = Matrix<Scalar, Ordinal, typename Target::device_type, Codecs>;
  const detail::Region region("pyknos::compress");
  const auto& from = detail::Access::storage(matrix);
  if (from.collect == nullptr) return Result();
  const auto copy = detail::build<Result>(detail::expanded(detail::HostEncoding(from), from.collect),
                                          detail::without_further_loss(from));
  detail::Access::storage(copy).options = from.options;
  return copy;
}

}  // namespace pyknos
