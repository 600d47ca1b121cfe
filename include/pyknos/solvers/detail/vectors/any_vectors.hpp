/// The vectors that solvers and preconditioners take: Views in any layout, and several right-hand sides at once.
#pragma once

#include <pyknos/core/detail/copy_rows.hpp>
#include <pyknos/core/detail/vectors_of.hpp>
#include <pyknos/matrix/detail/arguments.hpp>
#include <pyknos/solvers/detail/vectors/operations.hpp>
#include <pyknos/solvers/detail/vectors/vector_of.hpp>

namespace pyknos::detail {

inline constexpr int either_rank = 0;

/// An argument that converts from any View of T's in a device's memory, with this rank. No reference is kept.
template <class T, class Device, int Rank = either_rank>
class AnyVectors : public Vectors<T> {
  using Contiguous = Kokkos::View<T*, Device>;

  template <class Argument>
  static constexpr bool takes() {
    if constexpr (Kokkos::is_view<Argument>::value) {
      using Spaces = Kokkos::SpaceAccessibility<typename Device::memory_space, typename Argument::memory_space>;
      constexpr int rank = rank_of<Argument>;
      return (Rank == either_rank ? rank == 1 || rank == 2 : rank == Rank) && Spaces::assignable &&
             std::is_convertible_v<typename Argument::value_type*, T*>;
    } else {
      return Rank != 2 && std::is_convertible_v<Argument, Contiguous>;
    }
  }

  template <class Argument>
  static Vectors<T> find(const Argument& argument) {
    if constexpr (Kokkos::is_view<Argument>::value) {
      return vectors_of<T>(argument);
    } else {
      const Contiguous view = argument;
      return vectors_of<T>(view);
    }
  }

 public:
  template <class Argument, std::enable_if_t<takes<Argument>(), int> = 0>
  AnyVectors(const Argument& argument) : Vectors<T>(find(argument)) {}
};

template <class Compressed, int Rank = either_rank>
using InputOf = AnyVectors<const typename Compressed::value_type, typename Compressed::device_type, Rank>;
template <class Compressed, int Rank = either_rank>
using OutputOf = AnyVectors<typename Compressed::value_type, typename Compressed::device_type, Rank>;

template <class T, class U>
void check_extents(const char* caller, std::int64_t rows, std::int64_t cols, const Vectors<T>& b, const Vectors<U>& x) {
  if (b.length != rows || x.length != cols) {
    fail(caller, ": the matrix is ", rows, " x ", cols, ", but the vectors have ", b.length, " and ", x.length,
         " elements");
  }
  if (b.count != x.count) fail(caller, ": there are ", b.count, " right-hand sides, but ", x.count, " solutions");
}

/// Checks the right-hand sides and the solutions.
template <class T>
void check_system(const char* caller, std::int64_t rows, std::int64_t cols, const Vectors<const T>& b,
                  const Vectors<T>& x) {
  check_extents(caller, rows, cols, b, x);
  if (overlap(footprint(b), footprint(x))) fail(caller, ": the two vectors overlap; each needs memory of its own");
}

/// Gives one of the user's vectors as a View of stride 1, in an inner order and scaled by a power of two if that is
/// wanted. A copy is made only if it must be, in memory that is allocated the first time.
template <class Compressed>
class ContiguousColumn {
  using T = typename Compressed::value_type;

 public:
  /// The user's row for each element of the vectors that `open` gives from now on. Null keeps the user's order.
  void use_order(const std::uint32_t* user_rows) { user_rows_ = user_rows; }

  /// The result lasts until the next call.
  template <class U>
  auto open(const Vectors<U>& vectors, std::int64_t column, int power = 0) {
    using View = std::conditional_t<std::is_const_v<U>, ConstVectorOf<Compressed>, VectorOf<Compressed>>;
    const Vector<U> vector = vectors[column];
    if (power == 0 && user_rows_ == nullptr && (vector.stride == 1 || vectors.length <= 1))
      return View(vector.data, vectors.length);
    if (static_cast<std::int64_t>(copy_.size()) != vectors.length) {
      copy_ = VectorOf<Compressed>(uninitialised("pyknos::column"), vectors.length);
    }
    copy({copy_.data(), 1}, {vector.data, vector.stride}, nullptr, user_rows_, power);
    return View(copy_);
  }

  ConstVectorOf<Compressed> open(const VectorOf<Compressed>& vector) { return open(vectors_of<const T>(vector), 0); }

  /// Takes any changes to what `open` gave back to the user's vector.
  void close(const VectorOf<Compressed>& opened, const Vector<T>& vector, int power = 0) const {
    if (opened.data() != vector.data) copy(vector, {opened.data(), 1}, user_rows_, nullptr, -power);
  }

 private:
  void copy(Vector<T> to, Vector<const T> from, const std::uint32_t* to_rows, const std::uint32_t* from_rows,
            int power) const {
    const auto rows = static_cast<std::int64_t>(copy_.size());
    using Copy = CopyRows<T, T, std::uint32_t, operation::Scale>;
    const Copy scaled{
        {to.data, rows, 1, to.stride, 0}, {from.data, rows, 1, from.stride, 0}, to_rows, from_rows, {power}};
    scaled.template run<Compressed>("pyknos::copy_column");
  }

  VectorOf<Compressed> copy_;
  const std::uint32_t* user_rows_ = nullptr;
};

/// Runs a method for one pair of vectors of stride 1 on all columns of any pair.
template <class Compressed>
class ColumnByColumn {
 public:
  /// Checks the vectors for a square matrix, and calls f(b, x) for each column.
  template <class F>
  void operator()(const char* caller, std::int64_t rows, const InputOf<Compressed>& b, const OutputOf<Compressed>& x,
                  const F& f) const {
    check_system(caller, rows, rows, b, x);
    for (std::int64_t column = 0; column < b.count; ++column) {
      const VectorOf<Compressed> solution = x_.open(x, column);
      f(b_.open(b, column), solution);
      x_.close(solution, x[column]);
    }
  }

 private:
  mutable ContiguousColumn<Compressed> b_, x_;
};

}  // namespace pyknos::detail
