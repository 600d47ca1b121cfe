/// What a Kokkos Tool would see of some work.
#pragma once

#include <Kokkos_Core.hpp>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace pyknos::test {

struct Events {
  std::vector<std::string> launches;
  std::vector<std::uint32_t> instances;  ///< Of the launches and the fences.
  std::vector<std::string> views;
  std::vector<std::string> regions;  ///< In the order of their starts.
  int open_regions = 0;
};

inline Events events_of(const std::function<void()>& work) {
  namespace tools = Kokkos::Tools::Experimental;
  static Events events;
  events = {};
  const auto launch = [](const char* name, const std::uint32_t instance, std::uint64_t* /*id*/) {
    events.launches.emplace_back(name);
    events.instances.push_back(instance);
  };
  const tools::EventSet before = tools::get_callbacks();
  tools::set_begin_parallel_for_callback(launch);
  tools::set_begin_parallel_reduce_callback(launch);
  tools::set_begin_parallel_scan_callback(launch);
  tools::set_begin_fence_callback([](const char* name, auto instance, auto*) {
    // Kokkos 4 fences around each launch for the sake of any tool.
    if (std::string_view(name).rfind("Kokkos::Tools", 0) != 0) events.instances.push_back(instance);
  });
  tools::set_allocate_data_callback([](auto, const char* name, const void*, auto) { events.views.emplace_back(name); });
  tools::set_push_region_callback([](const char* name) {
    events.regions.emplace_back(name);
    ++events.open_regions;
  });
  tools::set_pop_region_callback([] { --events.open_regions; });
  work();
  tools::set_callbacks(before);
  return events;
}

}  // namespace pyknos::test
