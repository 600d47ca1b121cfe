#pragma once

#include <pyknos/formats/coded_rows.hpp>
#include <pyknos/matrix/detail/update/rebuild.hpp>

namespace pyknos {

/// Compresses a sparse matrix into its own memory space.
/// @tparam Codecs If this is a CodedRows, its codecs are used, whatever options.format says.
/// @param a A KokkosSparse::CrsMatrix, BsrMatrix or BlockCrsMatrix. Its rows may be unsorted, and duplicates are
/// summed. It is left as it is, and the result keeps no reference to it.
/// @param options The format and the codings. The defaults are lossless and aim at the fastest product.
/// @return A Matrix with the scalar type, the ordinal type and the device of `a`. It counts single rows and columns,
/// and not blocks.
/// @throws Error If the row map is broken, a column or an option is out of range, the matrix is beyond a limit of the
/// format that was asked for, or there is no memory for the result.
template <class Codecs = void, class Crs>
auto compress(const Crs& a, const Options& options = {}) {
  static_assert(detail::has_rows<Crs>, "pyknos::compress takes a KokkosSparse::CrsMatrix, BsrMatrix or BlockCrsMatrix");
  const detail::Region region("pyknos::compress");
  return detail::build<detail::CompressedOf<Crs, Codecs>>(detail::canonical_input(a, "pyknos::compress"), options);
}

/// Gives a matrix, and every copy of it, new values in the same pattern.
///
/// The values are written in place, by a plan that the first call makes and the matrix keeps, in about 4 bytes per
/// entry. If they no longer fit the encoding, the matrix is compressed anew, so bytes() and format() may change.
/// @param matrix The matrix to change.
/// @param a Any matrix that `compress` takes, with the same scalar type.
/// @throws Error If `a` is malformed or has another pattern, or if the coding cannot hold a value. The matrix is then
/// as it was.
template <class Scalar, class Ordinal, class Device, class Codecs, class Crs>
void update_values(const Matrix<Scalar, Ordinal, Device, Codecs>& matrix, const Crs& a) {
  static_assert(std::is_same_v<Scalar, typename Crs::non_const_value_type>,
                "pyknos::update_values: the two matrices must have the same scalar type");
  const detail::Region region("pyknos::update_values");
  detail::update</*OnDevice=*/!detail::runs_on_host<typename Device::execution_space>>(matrix, a);
}

/// Copies a matrix to the memory of another device or execution space. The bytes stay as they are, even if another
/// encoding would suit the target better; see `recompress_for`.
/// @tparam Target An execution space, a memory space or a Kokkos::Device.
/// @param matrix The matrix to copy.
/// @return A Matrix that shares nothing with it.
/// @throws Error If there is no memory for the copy. A matrix with ZFP values can be copied to a GPU, but not
/// multiplied there.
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

/// Compresses a matrix anew for another device or execution space, with its own options, as `compress` would do there.
/// Use it for a matrix that was made for a CPU and is to be multiplied on a GPU, or the reverse. Values that were
/// rounded are not rounded further. It needs an uncompressed copy on the host while it runs.
/// @tparam Target An execution space, a memory space or a Kokkos::Device.
/// @param matrix The matrix to compress again.
/// @return A Matrix with the same entries.
/// @throws Error If there is no memory for the result, or the matrix has ZFP values and the target is a GPU.
template <class Target, class Scalar, class Ordinal, class Device, class Codecs>
auto recompress_for(const Matrix<Scalar, Ordinal, Device, Codecs>& matrix) {
  using Result = Matrix<Scalar, Ordinal, typename Target::device_type, Codecs>;
  const detail::Region region("pyknos::compress");
  const auto& from = detail::Access::storage(matrix);
  if (from.collect == nullptr) return Result();
  Options options = detail::without_further_loss(from);
  // A matrix that was chosen by timing names its winner, which was the fastest on the old device.
  const bool was_timed = options.goal == Goal::measured_speed && options.values <= ValueCoding::dictionary &&
                         options.format != Format::coded;
  if (was_timed) options = parse_format("auto+plain", options);
  // The choice would find that rounding again saves nothing, and the copy would no longer say that it is lossy.
  if (options.format == Format::automatic && options.values == ValueCoding::single)
    options.format = detail::usual_format(options.values, !detail::runs_on_host<typename Result::execution_space>);
  const auto copy = detail::build<Result>(detail::expanded(detail::HostEncoding(from), from.collect), options);
  if (!was_timed) detail::Access::storage(copy).options = from.options;
  return copy;
}

}  // namespace pyknos
