#include "entries.hpp"

#include <benchmark/benchmark.h>

namespace pyknos::bench {
namespace {

template <class Report>
void register_once(const std::string& name, const Report& report) {
  benchmark::RegisterBenchmark(name.c_str(), report)->Iterations(1)->UseManualTime()->Unit(benchmark::kMicrosecond);
}

}  // namespace

void add_entry(const std::string& name, double seconds, const Counters& counters, const std::string& label) {
  register_once(name, [=](benchmark::State& state) {
    for ([[maybe_unused]] const auto iteration : state) state.SetIterationTime(seconds);
    state.counters.insert(counters.begin(), counters.end());
    state.SetLabel(label);
  });
}

void add_refusal(const std::string& name, const std::string& reason) {
  register_once(name, [message = "refused: " + reason](benchmark::State& state) {
    state.SkipWithError(message.c_str());  // NOLINT(readability-redundant-string-cstr): older releases take no string.
  });
}

void print_entries() { benchmark::RunSpecifiedBenchmarks(); }

std::string short_name(const std::string& matrix) {
  const std::string file = matrix.substr(matrix.rfind('/') + 1);
  return file.substr(0, file.find('.'));
}

}  // namespace pyknos::bench
