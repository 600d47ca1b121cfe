#include "words.hpp"

#include <pyknos/core/detail/portability.hpp>
#include <pyknos/core/error.hpp>

#include <fast_float/fast_float.h>

#include <charconv>
#include <cmath>

namespace pyknos::detail {
namespace {

constexpr auto npos = std::string_view::npos;

[[noreturn]] void refuse(const char* what, std::string_view word, const char* fault) {
  if (word.empty()) fail("the ", what, " is missing");
  fail("the ", what, ' ', excerpt(word), ' ', fault);
}

/// Past one plus sign, which from_chars does not take.
const char* after_plus(const char* at, const char* end) {
  return end - at > 1 && at[0] == '+' && at[1] != '-' ? at + 1 : at;
}

/// Fortran marks an exponent with D or Q as well as E, and drops the letter to make room for a third digit.
std::string with_c_exponent(std::string_view word) {
  std::string number = lower_case(word);
  const std::size_t letter = number.find_first_of("dq");
  const std::size_t sign = number.find_last_of("+-");
  if (letter != npos) {
    number[letter] = 'e';
  } else if (sign != npos && sign + 4 == number.size() && number.find('.') < sign && number[sign - 1] != 'e') {
    number.insert(sign, 1, 'e');
  }
  return number;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

bool is_boeing_type(std::string_view letters) {
  return letters.size() == 3 && letters.find_first_of("rcipq") == 0 && letters.find_first_of("urshz", 1) == 1 &&
         letters.find_first_of("ae", 2) == 2;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t most = 60;
  constexpr std::string_view hex = "0123456789abcdef";
  std::string result = "\"";
  for (const char c : text.substr(0, most)) {
    const auto byte = static_cast<unsigned char>(c);
    result += byte >= ' ' && byte <= '~' ? std::string{c} : std::string{'\\', 'x', hex[byte / 16], hex[byte % 16]};
  }
  return result + (text.size() > most ? "...\"" : "\"");
}

std::string_view Words::word() {
  skip_blanks();
  const char* start = at_;
  while (!ends_word(at_)) ++at_;
  return {start, static_cast<std::size_t>(at_ - start)};
}

// All of from_chars is inlined, since the linker could otherwise take it from an object that is not optimised.
PYKNOS_KERNEL std::int64_t Words::count(const char* what) {
  skip_blanks();
  std::int64_t number = 0;
  const auto [stop, error] = std::from_chars(after_plus(at_, end_), end_, number);
  if (error == std::errc() && ends_word(stop) && number >= 0) {
    at_ = stop;
    return number;
  }
  const std::string_view text = word();
  if (error == std::errc::result_out_of_range) refuse(what, text, "does not fit in 64 bits");
  if (number < 0) refuse(what, text, "is negative");
  if (text.find_first_of(",;") != npos) refuse(what, text, "is not a whole number; only blanks may separate numbers");
  refuse(what, text, "is not a whole number");
}

std::int64_t Words::index(const char* what, std::int64_t size) {
  const std::int64_t number = count(what);
  if (number == 0) fail("the ", what, " is 0, but indices start at 1; the file may be 0-based");
  if (number > size) fail("the ", what, ' ', number, " is out of range: the header allows 1 to ", size);
  return number - 1;
}

double Words::real(const char* what) {
  skip_blanks();
  double number = 0;
  const auto [stop, error] = fast_float::from_chars(after_plus(at_, end_), end_, number);
  if (error != std::errc() || !ends_word(stop) || std::isinf(number)) return unusual_real(what);
  at_ = stop;
  return number;
}

double Words::unusual_real(const char* what) {
  const std::string_view text = word();
  if (text.find(',') != npos) refuse(what, text, "has a comma; a decimal comma must be written as a point");
  const std::string spelled = with_c_exponent(text);
  const char* end = spelled.data() + spelled.size();
  double number = 0;
  // Out of range, fast_float gives zero or infinity; only its later versions report that as well.
  const auto [stop, error] = fast_float::from_chars(after_plus(spelled.data(), end), end, number);
  if (error == std::errc::invalid_argument || stop != end) refuse(what, text, "is not a number");
  if (std::isinf(number) && spelled.find("inf") == npos) refuse(what, text, "is too large for a double");
  return number;
}

}  // namespace pyknos::detail
