#pragma once

#include <sstream>
#include <stdexcept>

namespace pyknos {

/// What Pyknos throws for bad input. The message names the cause and the numbers involved.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

namespace detail {

/// Throws an Error whose message is the parts, one after another.
template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(const Parts&... parts) {
  std::ostringstream message;
  message.imbue(std::locale::classic());
  (message << ... << parts);
  throw Error(message.str());
}

}  // namespace detail
}  // namespace pyknos
