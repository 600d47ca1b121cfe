#include "peak_memory.hpp"

#include <fstream>
#include <string>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace pyknos::bench {
namespace {

std::optional<double> peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kibibytes = 0; word == "VmHWM:" && status >> kibibytes) return 1024 * kibibytes;
  }
  return std::nullopt;
}

bool reset_peak() {
#ifdef __GLIBC__
  malloc_trim(0);  // Or the work would reuse freed pages, unseen.
  return static_cast<bool>(std::ofstream("/proc/self/clear_refs") << '5' << std::flush);
#else
  return false;
#endif
}

}  // namespace

std::optional<double> peak_bytes_added(const std::function<void()>& work) {
  if (!reset_peak()) return std::nullopt;
  const auto before = peak_resident_bytes();
  work();
  const auto after = peak_resident_bytes();
  return before && after ? std::optional(*after - *before) : std::nullopt;
}

}  // namespace pyknos::bench
