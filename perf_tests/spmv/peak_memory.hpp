#pragma once

#include <functional>
#include <optional>

namespace pyknos::bench {

/// How far the resident memory rises while `work` runs. It needs Linux and glibc.
std::optional<double> peak_bytes_added(const std::function<void()>& work);

}  // namespace pyknos::bench
