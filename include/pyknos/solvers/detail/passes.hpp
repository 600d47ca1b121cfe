/// CG's passes over its vectors. Each operation works on one element of each, writes the first `writes` of them, and
/// returns its term of a sum, so that an update and the norm that follows it take one pass.
#pragma once

#include <pyknos/solvers/detail/packed_vector.hpp>
#include <pyknos/solvers/detail/vector_of.hpp>

namespace pyknos::detail {

/// The real part of conj(a) * b, which is all that a Hermitian problem has.
template <class T>
PYKNOS_INLINE double inner(const T& a, const T& b) {
  if constexpr (is_complex<T>) {
    return inner(a.real(), b.real()) + inner(a.imag(), b.imag());
  } else {
    return static_cast<double>(a) * static_cast<double>(b);
  }
}

template <class T>
struct CgOperations {
  struct Dot {
    static constexpr int writes = 0;
    PYKNOS_INLINE double operator()(const T& a, const T& b) const { return inner(a, b); }
  };
  struct CountNonzeros {
    static constexpr int writes = 0;
    PYKNOS_INLINE double operator()(const T& a) const { return a == T(0) ? 0 : 1; }
  };
  struct Copy {
    static constexpr int writes = 1;
    PYKNOS_INLINE double operator()(T& to, const T& from) const {
      to = from;
      return 0;
    }
  };
  struct Subtract {
    static constexpr int writes = 1;
    PYKNOS_INLINE double operator()(T& r, const T& b, const T& product) const {
      r = b - product;
      return inner(r, r);
    }
  };
  struct Step {
    static constexpr int writes = 2;
    Real<T> alpha;
    PYKNOS_INLINE double operator()(T& x, T& r, const T& d, const T& product) const {
      x += alpha * d;
      r -= alpha * product;
      return inner(r, r);
    }
  };
  struct Scale {
    static constexpr int writes = 1;
    PYKNOS_INLINE double operator()(T& z, const T& factor, const T& r) const {
      z = factor * r;
      return inner(r, z);
    }
  };
  struct Turn {
    static constexpr int writes = 1;
    Real<T> beta;
    PYKNOS_INLINE double operator()(T& d, const T& z) const {
      d = z + beta * d;
      return 0;
    }
  };
};

/// A vector as a pass sees it: in memory as it is, or packed.
template <class T>
struct Operand {
  T* data;
  PackedVector* packed = nullptr;
};

template <class Operation, class T, std::size_t... I>
struct DevicePass {
  Operation operation;
  T* data[sizeof...(I)];
  KOKKOS_FUNCTION void operator()(std::int64_t i, double& sum) const { sum += operation(data[I][i]...); }
};

template <class Compressed>
class VectorPasses {
  using T = typename Compressed::value_type;
  static constexpr int block_size = PackedVector::block_size;
  static constexpr bool on_host = runs_on_host<typename Compressed::execution_space>;

 public:
  explicit VectorPasses(std::int64_t size)
      : size_(size), block_sums_(on_host ? round_up(size, block_size) / block_size : 0) {}

  template <class Operation, class... Operands>
  double operator()(const Operation& operation, const Operands&... operands) {
    return run(operation, {operands...}, std::index_sequence_for<Operands...>());
  }

 private:
  /// On a CPU the sum goes block by block, so that it does not depend on the number of threads.
  template <class Operation, std::size_t... I>
  double run(const Operation& operation, const std::array<Operand<T>, sizeof...(I)>& operands,
             std::index_sequence<I...>) {
    double total = 0;
    if constexpr (on_host) {
      Kokkos::parallel_for("pyknos::cg", over<Compressed>(block_sums_.size()), [&](std::int64_t block) {
        alignas(T) std::uint8_t room[sizeof...(I)][block_size * sizeof(T)];
        T* const data[] = {open(operands[I], block, reinterpret_cast<T*>(room[I]))...};
        const auto count = static_cast<int>(std::min<std::int64_t>(block_size, size_ - block * block_size));
        const Operation own = operation;
        double sums[4] = {};
        int i = 0;
        for (; i + 4 <= count; i += 4) {
          sums[0] += own(data[I][i]...);
          sums[1] += own(data[I][i + 1]...);
          sums[2] += own(data[I][i + 2]...);
          sums[3] += own(data[I][i + 3]...);
        }
        for (; i < count; ++i) sums[0] += own(data[I][i]...);
        block_sums_[block] = (sums[0] + sums[1]) + (sums[2] + sums[3]);
        for (int k = 0; k < Operation::writes; ++k) {
          if (operands[k].packed != nullptr) operands[k].packed->store(block, data[k]);
        }
      });
      typename Compressed::execution_space().fence();
      for (const double sum : block_sums_) total += sum;
    } else {
      Kokkos::parallel_reduce("pyknos::cg", over<Compressed>(size_),
                              DevicePass<Operation, T, I...>{operation, {operands[I].data...}}, total);
    }
    return total;
  }

  static T* open(const Operand<T>& operand, std::int64_t block, T* room) {
    if (operand.packed == nullptr) return operand.data + block * block_size;
    operand.packed->load(block, room);
    return room;
  }

  std::int64_t size_;
  std::vector<double> block_sums_;
};

}  // namespace pyknos::detail
