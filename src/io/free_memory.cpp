#include "free_memory.hpp"

#include <pyknos/core/error.hpp>
#include <pyknos/io/detail/matrix_source.hpp>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>

namespace pyknos::detail {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

std::ifstream open_report(const std::string& path) {
  std::ifstream report(path);
  report.imbue(std::locale::classic());
  return report;
}

/// A file with a name and a number on each line.
std::map<std::string, double> read_counters(const std::string& path) {
  std::ifstream report = open_report(path);
  std::map<std::string, double> table;
  std::string key;
  std::string unit;
  for (double number = 0; report >> key >> number && std::getline(report, unit);) table[key] = number;
  return table;
}

/// A limit less what is used of it. A limit that is missing, or says "max", is none.
double unused(const std::string& limit_file, const std::string& usage_file) {
  double limit = 0;
  double usage = 0;
  if (!(open_report(limit_file) >> limit)) return unlimited;
  open_report(usage_file) >> usage;
  return limit - usage;
}

/// What one control group allows. Its usage includes cached files, which the kernel drops when it needs the room.
double free_in_group(const std::string& folder, bool is_version_2, double free_swap) {
  const std::string file = folder + "/memory.";
  const double memory =
      is_version_2 ? unused(file + "max", file + "current") : unused(file + "limit_in_bytes", file + "usage_in_bytes");
  if (memory == unlimited) return unlimited;
  auto statistics = read_counters(file + "stat");
  if (is_version_2) {
    const double swap = std::clamp(unused(file + "swap.max", file + "swap.current"), 0.0, free_swap);
    return memory + swap + statistics["active_file"] + statistics["inactive_file"] + statistics["slab_reclaimable"];
  }
  const double with_swap = unused(file + "memsw.limit_in_bytes", file + "memsw.usage_in_bytes");
  return std::min(memory + free_swap, with_swap) + statistics["total_active_file"] + statistics["total_inactive_file"];
}

/// A limit may stand on any group above the process's own, as Slurm's does. Inside a container only the top one is
/// there.
double free_in_groups(const std::string& root, double free_swap) {
  double least = unlimited;
  std::ifstream groups(root + "/proc/self/cgroup");
  std::string number;
  std::string controllers;
  for (std::string path;
       std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path);) {
    const bool is_version_2 = controllers.empty();
    if (!is_version_2 && (',' + controllers + ',').find(",memory,") == std::string::npos) continue;
    const std::string top = root + (is_version_2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory");
    path += '/';
    for (std::size_t end = path.find('/'); end != std::string::npos; end = path.find('/', end + 1))
      least = std::min(least, free_in_group(top + path.substr(0, end), is_version_2, free_swap));
  }
  return std::max(least, 0.0);
}

}  // namespace

FreeMemory free_memory(const std::string& root) {
  auto kibibytes = read_counters(root + "/proc/meminfo");
  const double swap = 1024 * kibibytes["SwapFree:"];
  const double machine = kibibytes.count("MemAvailable:") > 0 ? 1024 * kibibytes["MemAvailable:"] + swap : unlimited;
  const double container = free_in_groups(root, swap);
  return {std::min(machine, container), container < machine};
}

void require_memory(double bytes) {
  if (bytes < 1e7) return;  // Not worth a look.
  const FreeMemory free = free_memory();
  if (bytes > free.bytes) {
    fail("out of memory: ", std::ceil(bytes / 1e8) / 10, " GB more are needed, and ", std::floor(free.bytes / 1e8) / 10,
         " GB are free", free.is_container_limit ? " within the limit of this job or container" : "");
  }
}

}  // namespace pyknos::detail
