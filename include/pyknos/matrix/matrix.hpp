#pragma once

#include <pyknos/matrix/detail/storage.hpp>

namespace pyknos {

/// A compressed sparse matrix, made by `compress`. Copies share their contents, as those of a View do.
/// Codecs is void for the formats that the library names, and otherwise a CodedRows.
template <class Scalar, class Ordinal = int, class Device = Kokkos::DefaultExecutionSpace, class Codecs = void>
class Matrix {
  static_assert(std::is_same_v<Scalar, float> || std::is_same_v<Scalar, double> ||
                    std::is_same_v<Scalar, Kokkos::complex<float>> || std::is_same_v<Scalar, Kokkos::complex<double>>,
                "Pyknos needs a scalar type of float, double or their Kokkos::complex");

 public:
  using value_type = Scalar;
  using ordinal_type = Ordinal;
  using codecs = Codecs;
  using size_type = std::size_t;
  using execution_space = typename Device::execution_space;
  using memory_space = typename Device::memory_space;
  using device_type = Kokkos::Device<execution_space, memory_space>;

  /// A 0 x 0 matrix.
  Matrix() = default;

  // There is no move, so that no matrix is ever left without contents.
  Matrix(const Matrix&) = default;
  Matrix& operator=(const Matrix&) = default;
  ~Matrix() = default;

  /// Shares a matrix whose Device is spelled differently but has the same memory space.
  template <class Other, class = std::enable_if_t<std::is_same_v<typename Other::memory_space, memory_space>>>
  Matrix(const Matrix<Scalar, Ordinal, Other, Codecs>& other) : storage_(other.storage_) {}

  Ordinal numRows() const { return static_cast<Ordinal>(storage_->encoding.rows); }
  Ordinal numCols() const { return static_cast<Ordinal>(storage_->encoding.cols); }

  /// The stored entries, zeros included, after duplicates were summed.
  size_type nnz() const { return static_cast<size_type>(storage_->encoding.nnz); }

  /// The memory that the matrix occupies.
  std::size_t bytes() const { return storage_->bytes.size(); }

  /// The format in use, which is never Format::automatic.
  Format format() const { return storage_->encoding.format; }

  /// Whether the values were stored with a loss that the options asked for.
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

}  // namespace pyknos
