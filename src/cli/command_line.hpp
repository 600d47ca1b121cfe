#pragma once

#include <functional>

namespace pyknos::cli {

enum Status { done = 0, failure = 1, wrong_usage = 2 };

/// What the arguments ask for. After --help, --version or wrong usage there is only a status.
struct Invocation {
  std::function<void()> command;
  Status status = done;
};

Invocation parse_command_line(int argc, const char* const* argv);

}  // namespace pyknos::cli
