/// A product with the domains format on a CPU, in up to three passes that each run on all threads:
///
///   x --gather--> slots --multiply--> own sums  ----------------> target --finish--> y
///                                     halo sums ------join------>
///
/// The target is y itself, unless y has another order or a narrower type. Then it is a vector in the workspace.
#pragma once

#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/formats/detail/domains/decoder.hpp>
#include <pyknos/matrix/detail/host/vector_kernels.hpp>
#include <pyknos/matrix/detail/workspace.hpp>

namespace pyknos::detail {

/// The bytes of the three parts of the workspace, for sums of this size and a y of this length.
struct DomainRoom {
  DomainRoom(const domains::Totals& totals, std::int64_t sum_bytes, std::int64_t target_length)
      : per_worker(round_up(2 * sum_bytes * totals.most_slots, 64)),
        halo(round_up(sum_bytes * totals.halos, 64)),
        target(sum_bytes * target_length) {}

  std::int64_t bytes(int workers) const { return workers * per_worker + halo + target; }

  std::int64_t per_worker, halo, target;
};

/// Makes room for the usual product, so that not even the first allocates. The memory stays untouched until then.
inline void reserve_room(const Encoding& matrix, int workers, Workspace& workspace) {
  const DomainRoom room(domains::Wiring(matrix).totals, size_of(matrix.scalar),
                        matrix.is_reordered() ? matrix.rows : 0);
  workspace.room<std::uint8_t>(room.bytes(workers));
}

template <class Scalar, class Sum, class X, class Y>
class DomainProduct {
 public:
  /// Takes the product's first vector, or the first few if there is a kernel that shares its work among them.
  DomainProduct(const Encoding& matrix, bool transpose, const Product<Sum, X, Y>& product, int workers,
                Workspace& workspace);

  std::int64_t vectors_taken() const { return vectors_; }

  /// The first pass, on some domains.
  void multiply(int worker, std::int64_t begin, std::int64_t end) const;

  bool needs_join() const { return transpose_ || wiring_.totals.halo_has_rows != 0; }
  void join(int worker) const {
    const std::int64_t blocks = round_up(y_length(), domains::join_block) / domains::join_block;
    join_blocks(share_start(worker, blocks), share_start(worker + 1, blocks));
  }
  void join_blocks(std::int64_t begin, std::int64_t end) const;

  bool needs_finish() const { return target_.data != static_cast<const void*>(product_.y.data); }
  void finish(int worker) const;

 private:
  using Factor = decltype(widen<Sum>(X()));
  using Domain = domains::Domain<Scalar>;
  template <int Width>
  using Slot = domains::Slot<Factor, Sum, Width>;
  static constexpr bool has_vector_kernels = has_vector_kernels_for<Scalar, Sum, Factor>;

  std::int64_t y_length() const { return product_.y.length; }
  std::int64_t share_start(int worker, std::int64_t count) const { return count * worker / workers_; }

  template <class F>
  void with_width(const F& f) const {
    if constexpr (has_vector_kernels && std::is_same_v<Scalar, Real<Sum>>) {
      if (width_ == wide_across) return f(Constant<wide_across>());
      if (width_ == narrow_across) return f(Constant<narrow_across>());
    }
    f(Constant<1>());
  }

  /// Calls f(k) for each vector that is taken.
  template <int Width, class F>
  PYKNOS_INLINED void for_vectors(const F& f) const {
    for (int k = 0; k < Width; ++k) {
      if (Width == 1 || k < vectors_) f(k);
    }
  }

  /// Whether the elements with one index are as many neighbours as a slot has, so that they can go as one vector.
  template <int Width, class T>
  bool are_dense(const Vectors<T>& vectors) const {
    return Width > 1 && vectors_ == Width && vectors.vector_stride == 1;
  }

  /// The output step for element i of each vector.
  template <int Width, class T>
  PYKNOS_INLINED void store_row(const Scaling<Sum>& scaling, const Vectors<T>& to, std::int64_t i,
                                const Sum* sums) const {
    if (are_dense<Width>(to)) {
      Sum copy[Width];  // Which `to` cannot alias.
      std::copy_n(sums, Width, copy);
      scaling.template store<Width>(&to[0][i], copy);
    } else {
      for_vectors<Width>([&](int k) PYKNOS_INLINED { scaling.store(to[k][i], sums[k]); });
    }
  }

  /// Rows and columns that x does not reach are in no entry that reads it.
  template <int Width>
  void gather(const Domain& domain, Slot<Width>* slots) const {
    const Vectors<const X> x = product_.x;
    slots = std::fill_n(slots, domains::padding_slots, Slot<Width>{});
    const auto take = [&](std::int64_t i) PYKNOS_INLINED {
      Slot<Width> slot{};
      if (i < x.length && are_dense<Width>(x)) {
        for (int k = 0; k < Width; ++k) slot.x[k] = widen<Sum>(x.data[i * x.stride + k]);
      } else if (i < x.length) {
        for_vectors<Width>([&](int k) PYKNOS_INLINED { slot.x[k] = widen<Sum>(x[k][i]); });
      }
      *slots++ = slot;
    };
    const auto take_listed = [&](const std::uint32_t* list, std::int64_t count) PYKNOS_INLINED {
      constexpr std::int64_t ahead = 48;  // A core keeps more prefetches under way than loads.
      for (std::int64_t i = 0; i < count; ++i) {
        prefetch(list + i, 1024);
        if (i + ahead < count) prefetch_element(x.data, list[i + ahead] * x.stride);
        take(list[i]);
      }
    };
    if (const std::uint32_t* rows = wiring_.user_rows) {
      take_listed(rows + domain.first_row, domain.rows);
    } else if (Width == 1 && x.stride == 1 && domain.first_row + domain.rows <= x.length) {
      const X* own = x.data + domain.first_row;  // This loop can be vectorised.
      slots = std::transform(own, own + domain.rows, slots, [](const X& one) {
        return Slot<Width>{{widen<Sum>(one)}, {}};
      });
    } else {
      for (int row = 0; row < domain.rows; ++row) take(domain.first_row + row);
    }
    take_listed(wiring_.user_halo + domain.header.first_halo, domain.header.halos);
  }

  PYKNOS_KERNEL void multiply_portably(const Domain& domain, Slot<1>* slots) const {
    domain.for_each_run([slots, transpose = transpose_, conjugate = product_.conjugate](const auto& run) {
      run.for_each_entry([&](int row, int column, const Scalar& value) {
        slots[transpose ? column : row].sum[0] +=
            widen<Sum>(conjugate_if(conjugate, value)) * slots[transpose ? row : column].x[0];
      });
    });
  }

  template <int Width>
  static void copy_sums(const Slot<Width>* slots, std::int64_t count, Sum* sums) {
    const auto copy = [&](std::int64_t i) PYKNOS_INLINED {
      for (int k = 0; k < Width; ++k) sums[i * Width + k] = slots[i].sum[k];
    };
    std::int64_t i = 0;
    for (; i + pack_size <= count; i += pack_size) {
      prefetch_stream<pack_size * Width>(sums + i * Width);
      for (int lane = 0; lane < pack_size; ++lane) copy(i + lane);
    }
    for (; i < count; ++i) copy(i);
  }

  template <int Width>
  void store(const Domain& domain, const Slot<Width>* slots) const {
    const Scaling<Sum> scaling = target_scaling_;  // Copies that the target cannot alias.
    const Vectors<Sum> target = target_;
    const std::int64_t rows = lesser<std::int64_t>(y_length() - domain.first_row, domain.rows);
    const Slot<Width>* own = slots + domains::padding_slots;
    if (needs_finish()) {
      copy_sums(own, rows, target.data + domain.first_row * Width);
    } else {
      for (std::int64_t row = 0; row < rows; ++row)
        store_row<Width>(scaling, target, domain.first_row + row, own[row].sum);
    }
    if (needs_join())
      copy_sums(own + domain.rows, domain.header.halos, halo_sums_ + std::int64_t{domain.header.first_halo} * Width);
  }

  const Encoding& matrix_;
  domains::Wiring wiring_;
  bool transpose_;
  Product<Sum, X, Y> product_;
  int workers_;
  DomainKernel kernel_ = nullptr;
  int width_ = 1;
  int vectors_ = 1;
  std::uint8_t* slots_ = nullptr;  ///< Each worker has slot_bytes_ of them.
  std::int64_t slot_bytes_ = 0;
  Sum* halo_sums_ = nullptr;
  Vectors<Sum> target_{};
  Scaling<Sum> target_scaling_{Sum(1), Sum(0)};
};

template <class Scalar, class Sum, class X, class Y>
DomainProduct<Scalar, Sum, X, Y>::DomainProduct(const Encoding& matrix, bool transpose,
                                                const Product<Sum, X, Y>& product, int workers, Workspace& workspace)
    : matrix_(matrix), wiring_(matrix), transpose_(transpose), product_(product), workers_(workers) {
  if constexpr (has_vector_kernels) {
    if (!transpose && !(is_complex<Scalar> && product.conjugate)) {
      if (product.y.count >= 3 && vector_domain_kernel<Scalar, Sum>(narrow_across) != nullptr)
        width_ = product.y.count > narrow_across ? wide_across : narrow_across;
      kernel_ = vector_domain_kernel<Scalar, Sum>(width_);
    }
  }
  vectors_ = static_cast<int>(lesser<std::int64_t>(product.y.count, width_));
  if (product.is_in_inner_order) wiring_.forget_users_order();
  const bool goes_to_y = std::is_same_v<Y, Sum> && wiring_.user_rows == nullptr;

  const DomainRoom room(wiring_.totals, width_ * std::int64_t{sizeof(Sum)}, goes_to_y ? 0 : y_length());
  slots_ = workspace.room<std::uint8_t>(room.bytes(workers));
  slot_bytes_ = room.per_worker;
  halo_sums_ = reinterpret_cast<Sum*>(slots_ + workers * slot_bytes_);
  target_ = {reinterpret_cast<Sum*>(slots_ + workers * slot_bytes_ + room.halo), y_length(), width_, width_, 1};
  if constexpr (std::is_same_v<Y, Sum>) {
    if (goes_to_y) {
      target_ = product.y;
      target_scaling_ = product.scaling();
    }
  }
}

template <class Scalar, class Sum, class X, class Y>
void DomainProduct<Scalar, Sum, X, Y>::multiply(int worker, std::int64_t begin, std::int64_t end) const {
  with_width([&](auto width) {
    constexpr int vectors = decltype(width)::value;
    auto* slots = reinterpret_cast<Slot<vectors>*>(slots_ + worker * slot_bytes_);
    for (std::int64_t chunk = begin; chunk < end; ++chunk) {
      const Domain domain(matrix_, chunk);
      gather(domain, slots);
      if (kernel_ != nullptr) {
        kernel_(matrix_, chunk, slots);
      } else if constexpr (vectors == 1) {
        multiply_portably(domain, slots);
      }
      store(domain, slots);
    }
  });
}

template <class Scalar, class Sum, class X, class Y>
void DomainProduct<Scalar, Sum, X, Y>::join_blocks(std::int64_t begin, std::int64_t end) const {
  const std::int64_t length = y_length();
  const Scaling<Sum> scaling = target_scaling_;
  const Vectors<Sum> target = target_;
  with_width([&](auto width) {
    constexpr int vectors = decltype(width)::value;
    // No domain has stored the elements beyond the last row, which a transposed product has.
    const std::int64_t stop = lesser(length, end * domains::join_block);
    for (std::int64_t i = std::max(matrix_.rows, begin * domains::join_block); i < stop; ++i) {
      for_vectors<vectors>([&](int k) PYKNOS_INLINED { scaling.store(target[k][i], Sum(0)); });
    }
    for (std::int64_t n = wiring_.first_join[begin], last = wiring_.first_join[end]; n < last; ++n) {
      if (constexpr int ahead = 4; n + ahead < wiring_.totals.joins) {
        const std::int64_t next = wiring_.joins[n + ahead].begin;
        for (int bytes = 0; bytes < 128; bytes += 64) prefetch(wiring_.halo + next, bytes);
        for (int bytes = 0; bytes < 256; bytes += 64) prefetch(halo_sums_ + next * width, bytes);
      }
      const domains::Join join = wiring_.joins[n];
      for (std::int64_t place = join.begin; place < join.end; ++place) {
        const std::int64_t i = wiring_.halo[place];
        if (i >= length) continue;
        for_vectors<vectors>([&](int k)
                                 PYKNOS_INLINED { target[k][i] += scaling.alpha * halo_sums_[place * width + k]; });
      }
    }
  });
}

template <class Scalar, class Sum, class X, class Y>
void DomainProduct<Scalar, Sum, X, Y>::finish(int worker) const {
  const Scaling<Sum> scaling = product_.scaling();
  const Vectors<Y> y = product_.y;
  const domains::Wiring wiring = wiring_;
  with_width([&](auto width) {
    for (std::int64_t i = share_start(worker, y.length), end = share_start(worker + 1, y.length); i < end; ++i) {
      store_row<decltype(width)::value>(scaling, y, i, target_.data + wiring.inner(i) * width);
    }
  });
}

#define PYKNOS_DOMAIN_PRODUCT(T) template class DomainProduct<T, T, T, T>
PYKNOS_PRECOMPILED(PYKNOS_DOMAIN_PRODUCT, Complex)

}  // namespace pyknos::detail
