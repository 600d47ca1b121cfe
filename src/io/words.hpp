/// Words and numbers in a line of text. Nothing here looks at the locale.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace pyknos::detail {

constexpr bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\f' || c == '\v'; }

std::string lower_case(std::string_view text);

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> choices) {
  return std::find(choices.begin(), choices.end(), word) != choices.end();
}

/// Whether these are the three lower-case letters of a Harwell-Boeing matrix type, such as "rua".
bool is_boeing_type(std::string_view letters);

/// A piece of a file that is fit for a message: short, printable and in quotes.
std::string excerpt(std::string_view text);

/// What is left of a line. `what` names the thing expected, for the Error thrown if something else is there.
class Words {
 public:
  explicit Words(std::string_view line) : at_(line.data()), end_(line.data() + line.size()) {}

  /// Whether only blanks or a comment are left.
  bool done() {
    skip_blanks();
    return at_ == end_ || *at_ == '%';
  }

  /// Empty at the end of the line.
  std::string_view word();

  /// A whole number that is not negative.
  std::int64_t count(const char* what);

  /// Takes an index from 1 to `size`, and gives it counted from 0.
  std::int64_t index(const char* what, std::int64_t size);

  /// Correctly rounded. Fortran's exponents, as in 1.5D+02 and 1.5-100, are understood.
  double real(const char* what);

 private:
  void skip_blanks() {
    while (at_ != end_ && is_blank(*at_)) ++at_;
  }
  bool ends_word(const char* at) const { return at == end_ || is_blank(*at); }
  double unusual_real(const char* what);

  const char* at_;
  const char* end_;
};

}  // namespace pyknos::detail
