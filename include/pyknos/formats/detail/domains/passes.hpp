/// A product with the domains format on a CPU, in up to three passes that each run on all threads:
///
///   x --gather--> slots --multiply--> own sums  ----------------> target --finish--> y
///                                     halo sums ------join------>
///
/// The target is y itself, unless y has another order or a narrower type. Then it is a vector in the workspace.
#pragma once

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/packs/packs.hpp>
#include <pyknos/formats/detail/chunk_shares.hpp>
#include <pyknos/formats/detail/domains/decoder.hpp>
#include <pyknos/formats/detail/product.hpp>

namespace pyknos::detail::domains {

/// The parts of the workspace, in bytes, for sums of this size and a target of this length. Each worker's slots come
/// first, then the sums of the halo, and then the target.
struct Room {
  Room(const Encoding& matrix, int workers, std::int64_t sum_bytes, std::int64_t target_length)
      : per_worker(round_up(2 * sum_bytes * Wiring(matrix).totals.most_slots, 64)),
        halo(workers * per_worker),
        target(halo + round_up(sum_bytes * Wiring(matrix).totals.halos, 64)),
        bytes(target + sum_bytes * target_length) {}

  std::int64_t per_worker, halo, target, bytes;
};

/// Multiplies up to `Width` vectors at once.
template <class Scalar, int Width, class Sum, class X, class Y>
class Passes {
 public:
  Passes(const Encoding& matrix, bool transpose, const Product<Sum, X, Y>& product)
      : matrix_(matrix), wiring_(matrix, product.is_in_inner_order), transpose_(transpose), product_(product) {
    product_.y.count = lesser<std::int64_t>(product.y.count, Width);
  }

  /// Without a kernel, the width must be 1. Returns whether the epilogue was called, which it is if the target is y.
  bool run(const Workers& workers, Scratch& scratch, SumKernel<Sum, Sum> kernel, const Epilogue& epilogue) {
    const std::int64_t length = product_.y.length;
    const Room room(matrix_, workers.count, Width * std::int64_t{sizeof(Sum)}, needs_finish_ ? length : 0);
    auto* const bytes = scratch.room<std::uint8_t>(room.bytes);
    halo_sums_ = reinterpret_cast<Sum*>(bytes + room.halo);
    target_ = {reinterpret_cast<Sum*>(bytes + room.target), length, Width, Width, 1};
    if constexpr (std::is_same_v<Y, Sum>) {
      if (!needs_finish_) {
        target_ = product_.y;
        target_scaling_ = product_.scaling();
      }
    }
    const bool is_fused = epilogue && !needs_finish_;
    share_chunks("pyknos::spmv", workers, matrix_, [&](int worker, std::int64_t begin, std::int64_t end) {
      for (std::int64_t chunk = begin; chunk < end; ++chunk) {
        multiply(chunk, kernel, reinterpret_cast<Slot*>(bytes + worker * room.per_worker));
        if (is_fused && !needs_join_) epilogue(chunk);
      }
    });
    static_assert(join_block == epilogue_rows);
    const auto join_blocks = [&](std::int64_t begin, std::int64_t end) {
      for (std::int64_t block = begin; block < end; ++block) {
        join(block);
        if (is_fused) epilogue(block);
      }
    };
    if (needs_join_) workers.split("pyknos::spmv::join", round_up(length, join_block) / join_block, join_blocks);
    if (needs_finish_)
      workers.split("pyknos::spmv::finish", length, [&](std::int64_t begin, std::int64_t end) { finish(begin, end); });
    return is_fused;
  }

 private:
  using Slot = domains::Slot<decltype(widen<Sum>(X())), Sum, Width>;

  void multiply(std::int64_t chunk, SumKernel<Sum, Sum> kernel, Slot* slots) const {
    const Domain<Scalar> domain(matrix_, chunk);
    gather(domain, slots);
    if (kernel != nullptr) {
      kernel(matrix_, chunk, {}, reinterpret_cast<Sum*>(slots));
    } else if constexpr (Width == 1) {
      multiply_portably(domain, slots);
    }
    store(domain, slots);
  }

  /// Adds the halo sums that belong to one block of the target.
  void join(std::int64_t block) const {
    const std::int64_t length = product_.y.length;
    const Scaling<Sum> scaling = target_scaling_;
    const Vectors<Sum> target = target_;
    // No domain has stored the elements beyond the last row, which a transposed product has.
    const std::int64_t stop = lesser(length, (block + 1) * join_block);
    for (std::int64_t i = std::max(matrix_.rows, block * join_block); i < stop; ++i)
      for_vectors([&](int k) PYKNOS_INLINED { scaling.store(target[k][i], Sum(0)); });
    for (std::int64_t n = wiring_.first_join[block], last = wiring_.first_join[block + 1]; n < last; ++n) {
      if (constexpr int ahead = 4; n + ahead < wiring_.totals.joins) {
        const std::int64_t next = wiring_.joins[n + ahead].begin;
        for (int bytes = 0; bytes < 128; bytes += 64) prefetch(wiring_.halo + next, bytes);
        for (int bytes = 0; bytes < 256; bytes += 64) prefetch(halo_sums_ + next * Width, bytes);
      }
      const Join piece = wiring_.joins[n];
      for (std::int64_t place = piece.begin; place < piece.end; ++place) {
        const std::int64_t i = wiring_.halo[place];
        if (i >= length) continue;
        for_vectors([&](int k) PYKNOS_INLINED { target[k][i] += scaling.alpha * halo_sums_[place * Width + k]; });
      }
    }
  }

  void finish(std::int64_t begin, std::int64_t end) const {
    const Scaling<Sum> scaling = product_.scaling();
    const Vectors<Y> y = product_.y;
    const Wiring wiring = wiring_;
    for (std::int64_t i = begin; i < end; ++i) store_row(scaling, y, i, target_.data + wiring.inner(i) * Width);
  }

  /// Calls f(k) for each vector that is taken.
  template <class F>
  PYKNOS_INLINED void for_vectors(const F& f) const {
    for (int k = 0; k < Width; ++k) {
      if (Width == 1 || k < product_.y.count) f(k);
    }
  }

  /// Whether the elements with one index are as many neighbours as a slot has, so that they can go as one vector.
  template <class T>
  bool are_dense(const Vectors<T>& vectors) const {
    return Width > 1 && product_.y.count == Width && vectors.vector_stride == 1;
  }

  /// The output step for element i of each vector.
  template <class T>
  PYKNOS_INLINED void store_row(const Scaling<Sum>& scaling, const Vectors<T>& to, std::int64_t i,
                                const Sum* sums) const {
    if (are_dense(to)) {
      Sum copy[Width];  // Which `to` cannot alias.
      std::copy_n(sums, Width, copy);
      scaling.template store<Width>(&to[0][i], copy);
    } else {
      for_vectors([&](int k) PYKNOS_INLINED { scaling.store(to[k][i], sums[k]); });
    }
  }

  /// Rows and columns that x does not reach are in no entry that reads it.
  void gather(const Domain<Scalar>& domain, Slot* slots) const {
    const Vectors<const X> x = product_.x;
    slots = std::fill_n(slots, padding_slots, Slot{});
    const auto take = [&](std::int64_t i) PYKNOS_INLINED {
      Slot slot{};
      if (i < x.length && are_dense(x)) {
        for (int k = 0; k < Width; ++k) slot.x[k] = widen<Sum>(x.data[i * x.stride + k]);
      } else if (i < x.length) {
        for_vectors([&](int k) PYKNOS_INLINED { slot.x[k] = widen<Sum>(x[k][i]); });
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
      slots = std::transform(own, own + domain.rows, slots, [](const X& one) { return Slot{{widen<Sum>(one)}, {}}; });
    } else {
      for (int row = 0; row < domain.rows; ++row) take(domain.first_row + row);
    }
    take_listed(wiring_.user_halo + domain.header.first_halo, domain.header.halos);
  }

  PYKNOS_HOST_DEVICE PYKNOS_KERNEL void multiply_portably(const Domain<Scalar>& domain, Slot* slots) const {
    domain.for_each_run([slots, transpose = transpose_, conjugate = product_.conjugate](const auto& run) {
      run.for_each_entry([&](int row, int column, const Scalar& value) {
        slots[transpose ? column : row].sum[0] +=
            widen<Sum>(conjugate_if(conjugate, value)) * slots[transpose ? row : column].x[0];
      });
    });
  }

  static void copy_sums(const Slot* slots, std::int64_t count, Sum* sums) {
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

  void store(const Domain<Scalar>& domain, const Slot* slots) const {
    const Scaling<Sum> scaling = target_scaling_;  // Copies that the target cannot alias.
    const Vectors<Sum> target = target_;
    const std::int64_t rows = lesser<std::int64_t>(product_.y.length - domain.first_row, domain.rows);
    const Slot* own = slots + padding_slots;
    if (needs_finish_) {
      copy_sums(own, rows, target.data + domain.first_row * Width);
    } else {
      for (std::int64_t row = 0; row < rows; ++row) store_row(scaling, target, domain.first_row + row, own[row].sum);
    }
    if (needs_join_)
      copy_sums(own + domain.rows, domain.header.halos, halo_sums_ + std::int64_t{domain.header.first_halo} * Width);
  }

  const Encoding& matrix_;
  Wiring wiring_;
  bool transpose_;
  Product<Sum, X, Y> product_;
  bool needs_join_ = transpose_ || wiring_.totals.halo_has_rows != 0;
  bool needs_finish_ = !std::is_same_v<Y, Sum> || wiring_.user_rows != nullptr;
  Sum* halo_sums_ = nullptr;
  Vectors<Sum> target_{};
  Scaling<Sum> target_scaling_{Sum(1), Sum(0)};
};

}  // namespace pyknos::detail::domains
