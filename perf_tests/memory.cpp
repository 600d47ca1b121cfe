/// The two machine benchmarks of Kourtis's thesis: how fast memory is read, and how much arithmetic a load hides.
#include "contender.hpp"
#include "method.hpp"
#include "support/program.hpp"

#include <pyknos/core/detail/host/pages.hpp>
#include <pyknos/core/detail/packs/packs.hpp>

#include <numeric>

namespace pyknos::bench {
namespace {

constexpr const char* usage = R"(usage: perf_memory [--megabytes N] [--rounds N]
Reads an array (default: 300 MB) on one host thread and on all: at full speed, and with c dependent additions of each
element (memcomp).
)";

using Host = Kokkos::DefaultHostExecutionSpace;
constexpr std::int64_t step = 32;

/// Independent sums, so that only the loads take time.
double read_all(const double* first, const double* last) {
  double sums[step] = {};
  for (; first != last; first += step) {
    for (int i = 0; i < step; i += 8) detail::prefetch(first + i, detail::prefetch_distance);
    for (int i = 0; i < step; ++i) sums[i] += first[i];
  }
  return std::accumulate(sums, sums + step, 0.0);
}

template <int... I>
double add_repeatedly(double sum, double term, std::integer_sequence<int, I...> /*additions*/) {
  return (sum + ... + (static_cast<void>(I), term));
}

/// One chain of additions, which the compiler may not reorder.
template <int C>
double memcomp(const double* first, const double* last) {
  double sum = 0;
  for (; first != last; ++first) sum = add_repeatedly(sum, *first, std::make_integer_sequence<int, C>());
  return sum / C;
}

struct Kernel {
  std::string name;
  double (*sum)(const double*, const double*);
  std::vector<double> alone{}, together{};
};

double seconds_to_sum(const Kernel& kernel, const Vector<double, Host>& ones, int threads) {
  const auto steps = static_cast<std::int64_t>(ones.size()) / step;
  const auto start = [&](int part) { return ones.data() + steps * part / threads * step; };
  double total = 0;
  const Kokkos::Timer timer;
  Kokkos::parallel_reduce(
      "memory", Kokkos::RangePolicy<Host>(0, threads),
      [&](int part, double& sum) { sum += kernel.sum(start(part), start(part + 1)); }, total);
  const double seconds = timer.seconds();
  if (total != static_cast<double>(ones.size())) detail::fail(kernel.name, " summed ", ones.size(), " ones to ", total);
  return seconds;
}

void measure_memory(Arguments arguments) {
  const std::int64_t bytes = std::int64_t{arguments.positive("--megabytes", 300)} * 1'000'000;
  const int rounds = arguments.positive("--rounds", 11);
  arguments.operands(0, 0);
  const int threads = static_cast<int>(Host().concurrency());
  const Vector<double, Host> ones(detail::uninitialised("ones"), bytes / 8 / step * step);
  detail::prefer_huge_pages(ones.data(), 8 * static_cast<std::int64_t>(ones.size()));
  Kokkos::deep_copy(ones, 1.0);

  Kernel kernels[] = {{"read", read_all},          {"memcomp/c:1", memcomp<1>}, {"memcomp/c:2", memcomp<2>},
                      {"memcomp/c:4", memcomp<4>}, {"memcomp/c:8", memcomp<8>}, {"memcomp/c:16", memcomp<16>}};
  for (int round = 0; round < rounds; ++round) {
    for (Kernel& kernel : kernels) {
      kernel.alone.push_back(seconds_to_sum(kernel, ones, 1));
      if (threads > 1) kernel.together.push_back(seconds_to_sum(kernel, ones, threads));
    }
  }
  for (const Kernel& kernel : kernels) {
    const auto add = [&](int count, double seconds) {
      add_entry(kernel.name + "/threads:" + std::to_string(count), seconds,
                {{"gb_per_s", 8e-9 * static_cast<double>(ones.size()) / seconds},
                 {"speedup", median(kernel.alone) / seconds}});
    };
    add(1, median(kernel.alone));
    if (threads > 1) add(threads, median(kernel.together));
  }
  print_entries();
}

}  // namespace
}  // namespace pyknos::bench

int main(int argc, char** argv) {
  using namespace pyknos::bench;
  return run_program(argc, argv, usage, measure_memory);
}
