#pragma once

#include <pyknos/matrix/detail/choice.hpp>
#include <pyknos/matrix/detail/expand.hpp>
#include <pyknos/matrix/detail/transfer.hpp>

namespace pyknos {

/// Compresses a KokkosSparse::CrsMatrix into its own memory space. Rows may be unsorted, and duplicates are summed.
/// `a` is left as it is, and the result keeps no reference to it. Throws Error if `a` is malformed.
template <class Crs>
auto compress(const Crs& a, const Options& options = {}) {
  using Result =
      Matrix<typename Crs::non_const_value_type, typename Crs::non_const_ordinal_type, typename Crs::device_type>;
  const detail::CrsInput input = detail::canonical_input(a, "pyknos::compress");
  Result result;
  detail::Access::storage(result) =
      detail::store<typename Result::memory_space>(detail::choose_and_encode(input, options), options);
  return result;
}

/// Gives a matrix, and every copy of it, the values of `a`, which must have the same pattern. The encoding depends on
/// the values, so bytes() may change. If this throws, the matrix is as it was.
template <class Scalar, class Ordinal, class Device, class Crs>
void update_values(const Matrix<Scalar, Ordinal, Device>& matrix, const Crs& a) {
  static_assert(std::is_same_v<Scalar, typename Crs::non_const_value_type>,
                "pyknos::update_values: the two matrices must have the same scalar type");
  auto& storage = detail::Access::storage(matrix);
  const detail::CrsInput input = detail::canonical_input(a, "pyknos::update_values");
  detail::check_same_pattern(detail::HostEncoding(storage), input);
  storage =
      detail::store<typename Device::memory_space>(detail::choose_and_encode(input, storage.options), storage.options);
}

}  // namespace pyknos
