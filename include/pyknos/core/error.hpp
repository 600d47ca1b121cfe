#pragma once

#include <cstdint>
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

/// The message begins with the prefix, if there is one.
inline void check_range(const char* option, std::int64_t value, std::int64_t low, std::int64_t high,
                        const std::string& prefix = "") {
  if (value < low || value > high)
    fail(prefix, "the option ", option, " is ", value, ", but must be from ", low, " to ", high);
}

inline void check_square(const char* caller, std::int64_t rows, std::int64_t cols) {
  if (rows != cols) fail(caller, ": the matrix is ", rows, " x ", cols, ", but must be square");
}

/// Throws unless a square operator with so many rows suits vectors of this length.
inline void check_length(const char* caller, std::int64_t rows, std::int64_t length) {
  if (rows != length)
    fail(caller, ": the matrix is ", rows, " x ", rows, ", but the vectors have ", length, " elements");
}

}  // namespace detail
}  // namespace pyknos
