/// `update_values` without a copy on the host. The first call goes through the host, which makes the plan. If it finds
/// that the user's arrays are canonical as they are, later calls follow that plan on the device.
#pragma once

#include <pyknos/matrix/detail/device/launch.hpp>
#include <pyknos/matrix/detail/storage.hpp>
#include <pyknos/matrix/detail/update/value_links.hpp>

namespace pyknos::detail {

/// Sums a hash of each index together with its position. A change of any one index changes the sum.
template <class Index>
struct HashIndices {
  const Index* indices;
  std::uint64_t salt;

  KOKKOS_FUNCTION void operator()(std::int64_t i, std::uint64_t& sum) const {
    sum += hash(hash(hash(hash(salt + i)) + static_cast<std::uint64_t>(indices[i])));
  }
};

template <class Scalar>
struct FollowLinks {
  LinkedValues<Scalar> linked;
  const void* links;
  int link_bytes;
  std::uint8_t* matrix;

  KOKKOS_FUNCTION void operator()(std::int64_t entry) const {
    const std::uint64_t link = link_of(entry);
    if ((link & value_link::repeats) == 0) linked.write(link, entry, linked.place_of(link, matrix));
  }

  KOKKOS_FUNCTION std::uint64_t link_of(std::int64_t entry) const {
    return link_bytes == 4 ? static_cast<const std::uint32_t*>(links)[entry]
                           : static_cast<const std::uint64_t*>(links)[entry];
  }
};

template <class Scalar>
struct CountMisfits {
  FollowLinks<Scalar> follow;

  KOKKOS_FUNCTION void operator()(std::int64_t entry, std::uint64_t& misfits) const {
    misfits += follow.linked.fits(follow.link_of(entry), entry) ? 0 : 1;
  }
};

template <class MemorySpace>
class DeviceUpdate {
  using Bytes = Kokkos::View<std::uint8_t*, MemorySpace>;
  using Space = typename MemorySpace::execution_space;

 public:
  /// `a` must be canonical, and have the pattern that the plan was made for.
  template <class Crs>
  DeviceUpdate(const ValueLinks& plan, const Encoding& matrix, const Crs& a)
      : plan_(plan),
        links_(uninitialised("pyknos::links"), matrix.nnz * plan.link_bytes),
        pattern_(hash_of(matrix, a)) {
    Kokkos::deep_copy(links_, Kokkos::View<const std::uint8_t*, Kokkos::HostSpace>(
                                  static_cast<const std::uint8_t*>(plan.links), links_.size()));
    plan_.links = links_.data();
  }

  /// Returns false, and changes nothing, if `a` has another pattern or its values do not fit.
  template <class Crs>
  bool try_on(Storage<MemorySpace>& storage, const Crs& a) const {
    const Encoding& matrix = storage.encoding;
    Kokkos::fence();  // The values may have been written, and the matrix may still be read, on any instance.
    if (!has_extents_of(matrix, a) || hash_of(matrix, a) != pattern_) return false;
    using Scalar = typename Crs::non_const_value_type;
    FollowLinks<Scalar> follow{{a.values.data(), plan_.rounds}, plan_.links, plan_.link_bytes, nullptr};
    if (plan_.has_conditions && sum_of(matrix.nnz, CountMisfits<Scalar>{follow}) != 0) return false;

    if (storage.is_shared()) {
      const Bytes own(uninitialised("pyknos::matrix"), storage.bytes.size());
      Kokkos::deep_copy(own, storage.bytes);
      storage.bytes = own;
    }
    storage.encoding.data = follow.matrix = storage.bytes.data();
    launch_threads("pyknos::update_values", Space(), matrix.nnz, follow);
    Space().fence();
    ++storage.revision;
    return true;
  }

 private:
  template <class Crs>
  static bool has_extents_of(const Encoding& matrix, const Crs& a) {
    const auto holds = [](const auto& view, std::int64_t count) {
      return static_cast<std::int64_t>(view.extent(0)) >= count;
    };
    return a.numRows() == matrix.rows && a.numCols() == matrix.cols && holds(a.graph.row_map, matrix.rows + 1) &&
           holds(a.graph.entries, matrix.nnz) && holds(a.values, matrix.nnz);
  }

  template <class Crs>
  static std::uint64_t hash_of(const Encoding& matrix, const Crs& a) {
    using Offset = typename Crs::non_const_size_type;
    using Ordinal = typename Crs::non_const_ordinal_type;
    return sum_of(matrix.rows + 1, HashIndices<Offset>{a.graph.row_map.data(), std::uint64_t{1} << 62}) +
           sum_of(matrix.nnz, HashIndices<Ordinal>{a.graph.entries.data(), std::uint64_t{1} << 63});
  }

  template <class Functor>
  static std::uint64_t sum_of(std::int64_t count, const Functor& functor) {
    std::uint64_t sum = 0;
    Kokkos::parallel_reduce("pyknos::update_values::check", over<Space>(count), functor,
                            Kokkos::Sum<std::uint64_t>(sum));
    return sum;
  }

  ValueLinks plan_;
  Bytes links_;
  std::uint64_t pattern_;
};

}  // namespace pyknos::detail
