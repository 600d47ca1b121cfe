/// Each command is a request, which command_line.cpp fills, and a `run` in a file of its own. Failures are thrown.
#pragma once

#include <pyknos/formats/options.hpp>
#include <pyknos/io/limits.hpp>

#include <optional>
#include <string>
#include <vector>

namespace pyknos::cli {

/// What every command takes.
struct Request {
  ReadLimits limits;
  bool json = false;
};

struct Info : Request {
  std::string matrix;
};

struct Spmv : Request {
  std::string matrix;
  std::string x;  ///< Empty for a vector of ones.
  std::string output;
  std::string mode = "N";
  Options options;
};

struct Bench : Request {
  std::vector<std::string> matrices;
  std::vector<Options> contenders;
  bool warm = false;
  std::optional<int> rounds;
};

void run(const Info& request);
void run(const Spmv& request);
void run(const Bench& request);

}  // namespace pyknos::cli
