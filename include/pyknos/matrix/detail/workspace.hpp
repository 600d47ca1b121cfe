#pragma once

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/matrix/detail/host/transpose_plan.hpp>

#include <any>
#include <map>
#include <mutex>

namespace pyknos::detail {

/// What a CPU keeps from call to call for transposed products, for those with several vectors, for domains and for
/// ranked columns. A GPU keeps the sums of the pieces of very long rows here.
class Workspace {
 public:
  TransposePlan transposition;

  /// Uninitialised, aligned to a cache line, and good until the next call.
  template <class T>
  T* room(std::int64_t count) {
    const auto lines = static_cast<std::int64_t>(count * sizeof(T) / sizeof(Line) + 1);
    if (lines > lines_.size()) lines_ = HostArray<Line>(lines);
    return reinterpret_cast<T*>(lines_.data());
  }

  /// A View for the launches of one queue. Those of others may run at the same time, and have their own.
  template <class View>
  View& of_queue(const void* queue) {
    std::any& view = views_[queue];
    return view.type() == typeid(View) ? *std::any_cast<View>(&view) : view.emplace<View>();
  }

 private:
  struct alignas(64) Line {
    std::uint8_t bytes[64];
  };
  HostArray<Line> lines_;
  std::map<const void*, std::any> views_;
};

/// A matrix's workspace.
class SharedWorkspace {
 public:
  /// Calls f(workspace). A second thread that comes at the same time gets one of its own.
  template <class F>
  void use(const F& f) {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    Workspace spare;
    f(lock ? kept_ : spare);
  }

 private:
  std::mutex mutex_;
  Workspace kept_;
};

}  // namespace pyknos::detail
