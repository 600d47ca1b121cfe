/// Giving a Matrix new values.
#pragma once

#include <pyknos/matrix/detail/device/update.hpp>
#include <pyknos/matrix/detail/encoding/build.hpp>

namespace pyknos::detail {

/// Does all of an update that can fail, and returns the function that completes it. Until that is called, the matrix
/// has its old values. New values are written in place if they fit, and the matrix is encoded anew if they do not.
template <class Compressed>
std::function<void()> prepare_update(const Compressed& matrix, const CrsInput& given) {
  using MemorySpace = typename Compressed::memory_space;
  Storage<MemorySpace>& storage = Access::storage(matrix);
  const bool is_shared = storage.is_shared();
  const HostEncoding old(storage);
  const CrsInput input = storage.updater.accept(old, storage.collect, given);
  if (storage.options.values == ValueCoding::single && old.value_coding != ValueCoding::single)
    check_single_range(input);
  if (const UpdatePlan* plan = storage.updater.plan_for(old, storage.collect, input)) {
    const auto bytes = is_shared ? allocate<MemorySpace>(old, storage.options, storage.collect).bytes : storage.bytes;
    std::uint8_t* on_host = old.bytes_on_host().data();
    if constexpr (std::is_same_v<MemorySpace, Kokkos::HostSpace>) {
      if (is_shared) copy_in_parallel(old.data, static_cast<std::int64_t>(bytes.size()), on_host = bytes.data());
    }
    return [&storage, old, input, plan, bytes, on_host] {
      plan->write(old, input.values, on_host);
      if (on_host != bytes.data()) Kokkos::deep_copy(bytes, old.bytes_on_host());
      storage.bytes = bytes;
      storage.encoding.data = bytes.data();
      ++storage.revision;
    };
  }
  Storage<MemorySpace> next = Access::storage(build<Compressed>(input, storage.options));
  next.revision = storage.revision + 1;
  const bool is_reordered = has_inner_order(old) != has_inner_order(next.encoding) ||
                            (has_inner_order(old) && !have_same_order(old, HostEncoding(next)));
  next.reordered_at = is_reordered ? next.revision : storage.reordered_at;
  next.updater = storage.updater.without_plan();
  return [&storage, next] { storage = next; };
}

/// The whole of an update. Tests set OnDevice, to run the kernels of a GPU on the host.
template <bool OnDevice, class Compressed, class Crs>
void update(const Compressed& matrix, const Crs& a) {
  using MemorySpace = typename Compressed::memory_space;
  constexpr const char* caller = "pyknos::update_values";
  if constexpr (OnDevice && !has_blocks<Crs> && std::is_same_v<typename Crs::memory_space, MemorySpace>) {
    Storage<MemorySpace>& storage = Access::storage(matrix);
    if (storage.device_update && storage.device_update->try_on(storage, a)) return;
    prepare_update(matrix, given_input(a, caller))();
    // Only the host checks that values which were left exact could have been rounded.
    if (storage.options.values == ValueCoding::single && storage.encoding.value_coding != ValueCoding::single) return;
    try {
      if (const std::optional<ValueLinks> links = storage.updater.links())
        storage.device_update = std::make_shared<const DeviceUpdate<MemorySpace>>(*links, storage.encoding, a);
    } catch (const std::exception&) {
      return;  // The update is done. Without memory for the links, the next one goes through the host too.
    }
  } else {
    prepare_update(matrix, given_input(a, caller))();
  }
}

}  // namespace pyknos::detail
