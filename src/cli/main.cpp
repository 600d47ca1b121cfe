#include "command_line.hpp"
#include "report.hpp"

#include <Kokkos_Core.hpp>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>

namespace {

/// Threads that wander between cores lose their caches and their NUMA node. GCC's OpenMP runtime reads the environment
/// before main, so the program starts itself again. It must not if that runtime has bound this thread already, since
/// the new program would inherit a single core.
void bind_threads([[maybe_unused]] char** argv) {
#ifdef KOKKOS_ENABLE_OPENMP
  if (std::getenv("GOMP_CPU_AFFINITY") != nullptr || std::getenv("KMP_AFFINITY") != nullptr) return;
  const bool unbound = std::getenv("OMP_PROC_BIND") == nullptr && std::getenv("OMP_PLACES") == nullptr;
  const bool set = setenv("OMP_PROC_BIND", "spread", 0) == 0 && setenv("OMP_PLACES", "threads", 0) == 0;
  std::error_code unknown;
  const auto self = std::filesystem::read_symlink("/proc/self/exe", unknown);
  const bool is_loader = self.filename().string().rfind("ld-", 0) == 0;  // As after `ld.so pyknos`.
  if (unbound && set && !unknown && !is_loader) execv(self.c_str(), argv);
#endif
}

}  // namespace

int main(int argc, char** argv) {
  using namespace pyknos::cli;
  try {
    const Invocation invocation = parse_command_line(argc, argv);
    if (invocation.command) {
      bind_threads(argv);
      const Kokkos::ScopeGuard kokkos;
      invocation.command();
    }
    return invocation.status;
  } catch (const std::exception& error) {
    print_error(error);
    return failure;
  }
}
