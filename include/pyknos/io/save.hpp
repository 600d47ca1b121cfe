/// Compressed matrices as .pyk files, which docs/file-format.md describes. These need only Pyknos::pyknos.
#pragma once

#include <pyknos/io/detail/saved_file.hpp>
#include <pyknos/matrix/detail/encoding/transfer.hpp>

namespace pyknos {

/// Writes a compressed matrix to a `.pyk` file, under a temporary name that it then changes.
/// @param matrix A matrix in one of the library's own formats.
/// @param path The file.
/// @throws Error If the file cannot be written. An older file of that name is then as it was.
template <class Scalar, class Ordinal, class Device>
void save(const Matrix<Scalar, Ordinal, Device>& matrix, const std::string& path) {
  const auto& storage = detail::Access::storage(matrix);
  detail::HostEncoding encoding(storage);
  encoding.scalar = detail::scalar_kind<Scalar>;  // A matrix that was never compressed has none.
  detail::write_saved(path, encoding, storage.options);
}

/// Reads a file that `save` wrote, as in `load<pyknos::Matrix<double>>(path)`.
/// @param path The file.
/// @return The matrix, with the bytes that were saved.
/// @throws Error If the file is damaged, comes from a newer release, has another scalar type, or is too large for the
/// ordinal type.
template <class Compressed>
Compressed load(const std::string& path) {
  static_assert(std::is_void_v<typename Compressed::codecs>, "pyknos::load: files hold the library's own formats");
  constexpr auto scalar = detail::scalar_kind<typename Compressed::value_type>;
  const detail::SavedFile file(path);
  file.require(scalar, std::numeric_limits<typename Compressed::ordinal_type>::max());
  const Compressed matrix;
  detail::Access::storage(matrix) = detail::store<typename Compressed::memory_space>(
      file.layout(), file.options(), detail::library_collector(scalar), [&](std::uint8_t* bytes) { file.read(bytes); });
  detail::Access::storage(matrix).updater.is_loaded = true;
  return matrix;
}

}  // namespace pyknos
