#pragma once

#include "arguments.hpp"
#include "default_device.hpp"
#include "entries.hpp"

#include <pyknos/gallery/generate.hpp>
#include <pyknos/io/read.hpp>

#include <benchmark/benchmark.h>

#include <iostream>

namespace pyknos::bench {

/// A file, or a generated matrix such as gen:hpcg:104.
template <class Matrix>
Matrix matrix_named(const std::string& name) {
  return name.rfind(detail::gallery_prefix, 0) == 0 ? generate<Matrix>(name) : read_matrix<Matrix>(name);
}

/// The `main` of a benchmark. body(arguments) gets what Kokkos and Google Benchmark leave of the command line.
template <class Body>
int run_program(int argc, char** argv, const char* help, const Body& body) try {
  if (Arguments(argc, argv).flag("--help")) {
    std::cout << help << "\nThe --benchmark_ options of Google Benchmark and the --kokkos- options also apply.\n";
    return 0;
  }
  if (!has_default_device()) {
    constexpr int skipped = 77;
    std::cout << "Compiled, not run: this machine has no GPU.\n";
    return skipped;
  }
  benchmark::Initialize(&argc, argv);
  const Kokkos::ScopeGuard kokkos(argc, argv);
  benchmark::AddCustomContext("host_threads", std::to_string(Kokkos::DefaultHostExecutionSpace().concurrency()));
  body(Arguments(argc, argv));
  return 0;
} catch (const std::exception& error) {
  std::cerr << argv[0] << ": " << error.what() << '\n';
  return 1;
}

}  // namespace pyknos::bench
