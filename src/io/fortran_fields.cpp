#include "fortran_fields.hpp"

#include "words.hpp"

#include <charconv>
#include <optional>

namespace pyknos::detail {
namespace {

bool take(std::string_view& text, std::string_view start) {
  if (!starts_with(text, start)) return false;
  text.remove_prefix(start.size());
  return true;
}

std::optional<int> take_number(std::string_view& text) {
  std::int16_t number = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc()) return {};
  text.remove_prefix(stop - text.data());
  return number;
}

}  // namespace

FortranFormat::FortranFormat(std::string_view text) {
  std::string bare = lower_case(text);
  bare.erase(
      std::remove_if(bare.begin(), bare.end(), [](char c) { return is_blank(c) || c == '(' || c == ')' || c == ','; }),
      bare.end());
  std::string_view rest = bare;
  int count = take_number(rest).value_or(1);
  if (take(rest, "p")) {
    scale = count;
    count = take_number(rest).value_or(1);
  }
  const bool known = take(rest, "es") || take(rest, "en") || take(rest, "e") || take(rest, "d") || take(rest, "f") ||
                     take(rest, "g") || take(rest, "i");
  const int columns = take_number(rest).value_or(0);
  const int digits = take(rest, ".") ? take_number(rest).value_or(-1) : 0;
  if (take(rest, "e")) take_number(rest);
  if (!known || !rest.empty() || count < 1 || columns < 1 || digits < 0) {
    fail("the Fortran format ", excerpt(text), " is not of the kind (16I5) or (1P,4E20.12)");
  }
  repeat = count;
  width = columns;
  decimals = digits;
}

double FortranFormat::real(std::string_view field) const {
  // Old compilers print the plus sign of an exponent as a blank.
  std::string number = lower_case(field);
  const std::size_t letter = number.find_first_of("ed");
  if (letter != std::string_view::npos && letter + 1 < number.size() && number[letter + 1] == ' ')
    number[letter + 1] = '+';

  Words words(number);
  const std::string_view word = words.word();
  if (!words.word().empty()) fail("the value ", excerpt(field), " is not one number; the line does not fit its format");
  const double value = Words(word).real("value");
  if (value == 0 || word.find('n') != std::string_view::npos) return value;  // Zero, inf and nan need no point.
  if (decimals > 0 && word.find('.') == std::string_view::npos) {
    fail("the value ", excerpt(word), " has no point, so Fortran would divide it by 10^", decimals, " and C would not");
  }
  if (scale == 0 || word.find_first_of("edq+-", 1) != std::string_view::npos) return value;
  return Words(std::string(word) + 'e' + std::to_string(-scale)).real("value");
}

void FortranFields::read_line() {
  std::string_view line;
  if (!lines_.next(line)) fail_on_line(lines_.number(), "the file ends with ", unread_, " of its ", what_, " to come");
  const std::size_t count = std::min<std::size_t>(format_.repeat, unread_);
  unread_ -= static_cast<std::int64_t>(count);
  taken_ = 0;

  // Writers in other languages miss the columns but leave blanks. Fortran keeps the columns and may leave none.
  fields_.clear();
  Words words(line);
  for (auto word = words.word(); !word.empty() && fields_.size() <= count; word = words.word()) fields_.push_back(word);
  const auto fits = [&](std::string_view word) { return word.size() <= format_.width; };
  if (fields_.size() == count && std::all_of(fields_.begin(), fields_.end(), fits)) return;

  // Punched cards were numbered from column 73. Anything else beyond the fields would be lost, or cut in two.
  constexpr std::size_t card_columns = 72;
  const std::size_t end = std::min(count * format_.width, line.size());
  if (!Words(line.substr(end, end <= card_columns ? card_columns - end : std::string_view::npos)).word().empty()) {
    fail_on_line(lines_.number(), "it holds more than the ", count, ' ', what_, " of ", format_.width,
                 " columns that the header calls for");
  }
  fields_.clear();
  for (std::size_t i = 0; i < count; ++i)
    fields_.push_back(line.substr(std::min(i * format_.width, line.size()), format_.width));
}

}  // namespace pyknos::detail
