#pragma once

#include <pyknos/matrix/detail/transpose_plan.hpp>

#include <mutex>

namespace pyknos::detail {

/// What a CPU's transposed products and those with several vectors keep from call to call.
class Workspace {
 public:
  TransposePlan transposition;

  /// Uninitialised, aligned to a cache line, and good until the next call.
  template <class T>
  T* room(std::int64_t count) {
    const std::size_t lines = count * sizeof(T) / sizeof(Line) + 1;
    if (lines > capacity_) {
      lines_.reset(new Line[lines]);  // NOLINT(modernize-make-unique): left for the threads to touch
      capacity_ = lines;
    }
    return reinterpret_cast<T*>(lines_.get());
  }

 private:
  struct alignas(64) Line {
    std::uint8_t bytes[64];
  };
  std::unique_ptr<Line[]> lines_;
  std::size_t capacity_ = 0;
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
