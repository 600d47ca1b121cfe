#pragma once

#include <string>

namespace pyknos::detail {

struct FreeMemory {
  double bytes;
  bool is_container_limit;
};

/// What this process can still take, in memory and swap, by Linux's reports under `root`. It is the least that the
/// machine and the process's control groups allow, and infinity where there are no reports.
FreeMemory free_memory(const std::string& root = "");

}  // namespace pyknos::detail
