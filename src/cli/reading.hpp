#pragma once

#include <pyknos/io/limits.hpp>
#include <pyknos/io/read_options.hpp>

namespace pyknos::cli {

/// How a command reads all of its files.
struct Reading {
  ReadLimits limits;
  ReadOptions read_options;
};

}  // namespace pyknos::cli
