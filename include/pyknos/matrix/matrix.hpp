#pragma once

#include <pyknos/matrix/detail/storage.hpp>

namespace pyknos {

/// A compressed sparse matrix, made by `compress`. Copies share their contents, as those of a View do.
/// @tparam Scalar float, double or their Kokkos::complex.
/// @tparam Ordinal The type of row and column numbers, of 32 or 64 bits.
/// @tparam Device An execution space or a Kokkos::Device.
/// @tparam Codecs void for the formats that the library names, and otherwise a CodedRows.
template <class Scalar, class Ordinal = int, class Device = Kokkos::DefaultExecutionSpace, class Codecs = void>
class Matrix {
  static_assert(std::is_same_v<Scalar, float> || std::is_same_v<Scalar, double> ||
                    std::is_same_v<Scalar, Kokkos::complex<float>> || std::is_same_v<Scalar, Kokkos::complex<double>>,
                "Pyknos needs a scalar type of float, double or their Kokkos::complex");

 public:
  using value_type = Scalar;                                          ///< The type of the values.
  using ordinal_type = Ordinal;                                       ///< The type of row and column numbers.
  using codecs = Codecs;                                              ///< void, or a CodedRows.
  using size_type = std::size_t;                                      ///< The type that counts entries.
  using execution_space = typename Device::execution_space;           ///< Where products run by default.
  using memory_space = typename Device::memory_space;                 ///< Where the bytes are.
  using device_type = Kokkos::Device<execution_space, memory_space>;  ///< Both of those.

  /// A 0 x 0 matrix.
  Matrix() = default;

  /// Shares the contents of another matrix. There is no move, so that no matrix is ever left without contents.
  /// @param other The matrix to share.
  Matrix(const Matrix& other) = default;

  /// @copydoc Matrix(const Matrix&)
  /// @return This matrix.
  Matrix& operator=(const Matrix& other) = default;

  ~Matrix() = default;

  /// Shares a matrix whose Device is spelled differently but has the same memory space.
  /// @param other The matrix to share.
  template <class Other, class = std::enable_if_t<std::is_same_v<typename Other::memory_space, memory_space>>>
  Matrix(const Matrix<Scalar, Ordinal, Other, Codecs>& other) : storage_(other.storage_) {}

  /// @return The number of rows.
  Ordinal numRows() const { return static_cast<Ordinal>(storage_->encoding.rows); }

  /// @return The number of columns.
  Ordinal numCols() const { return static_cast<Ordinal>(storage_->encoding.cols); }

  /// @return The number of stored entries, zeros included, after duplicates were summed.
  size_type nnz() const { return static_cast<size_type>(storage_->encoding.nnz); }

  /// @return The size of the compressed matrix. It leaves out workspaces, the plan of `update_values` and a GPU's work
  /// list.
  std::size_t bytes() const { return storage_->bytes.size(); }

  /// @return The format in use, which is never Format::automatic.
  Format format() const { return storage_->encoding.format; }

  /// @return Whether the values were stored with a loss that the options asked for.
  bool is_lossy() const {
    const ValueCoding coding = storage_->encoding.value_coding;
    const bool keeps_floats = coding == ValueCoding::single && std::is_same_v<Scalar, detail::Narrow<Scalar>>;
    return !keeps_floats && detail::may_lose(coding, storage_->options.loss);
  }

 private:
  template <class, class, class, class>
  friend class Matrix;
  friend struct detail::Access;

  std::shared_ptr<detail::Storage<memory_space>> storage_ = std::make_shared<detail::Storage<memory_space>>();
};

namespace detail {

/// The Matrix that `compress` makes of a Crs.
template <class Crs, class Codecs = void>
using CompressedOf =
    Matrix<typename Crs::non_const_value_type, typename Crs::non_const_ordinal_type, typename Crs::device_type, Codecs>;

}  // namespace detail
}  // namespace pyknos
