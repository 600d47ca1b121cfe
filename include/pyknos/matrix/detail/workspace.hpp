#pragma once

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/matrix/detail/host/transpose_plan.hpp>

#include <any>
#include <map>
#include <mutex>

namespace pyknos::detail {

/// What a CPU keeps from call to call: sums, copies of x and the plan of the transposed product. A GPU keeps the sums
/// of the pieces of very long rows here.
class Workspace : public Scratch {
 public:
  TransposePlan transposition;

  /// A View for the launches of one queue. Those of others may run at the same time, and have their own.
  template <class View>
  View& of_queue(const void* queue) {
    std::any& view = views_[queue];
    return view.type() == typeid(View) ? *std::any_cast<View>(&view) : view.emplace<View>();
  }

 private:
  std::map<const void*, std::any> views_;
};

/// A matrix's workspace.
class SharedWorkspace {
 public:
  /// Returns f(workspace). A second thread that comes at the same time gets one of its own.
  template <class F>
  auto use(const F& f) {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    Workspace spare;
    return f(lock ? kept_ : spare);
  }

 private:
  std::mutex mutex_;
  Workspace kept_;
};

}  // namespace pyknos::detail
