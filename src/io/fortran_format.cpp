#include "fortran_format.hpp"

#include "stream.hpp"
#include "words.hpp"

#include <pyknos/core/error.hpp>

#include <charconv>
#include <optional>

namespace pyknos::detail {
namespace {

/// Walks through a format as a Fortran READ would, and notes where it finds each number.
class FormatWalk {
 public:
  explicit FormatWalk(std::string_view text) : text_(text), bare_(lower_case(text)) {
    bare_.erase(std::remove_if(bare_.begin(), bare_.end(), is_blank), bare_.end());
    rest_ = bare_;
    require(take("("));
    restart_ = rest_;
  }

  /// The first call covers the whole format, and the next one the part that is repeated.
  std::vector<FortranFormat::Line> pass() {
    rest_ = restart_;
    lines_ = {{}};
    column_ = 0;
    list(0);
    if (lines_.back().empty()) lines_.pop_back();
    require(rest_.empty() && !lines_.empty());
    return std::move(lines_);
  }

 private:
  static constexpr int max_depth = 16;
  static constexpr int max_steps = 200'000;  ///< Nested repeats multiply.

  void require(bool understood) const {
    if (understood) return;
    fail("the Fortran format ", excerpt(text_), " is not one for numbers, such as (16I5) or (1X,3(1P,E24.16))");
  }

  bool take(std::string_view start) {
    if (!starts_with(rest_, start)) return false;
    rest_.remove_prefix(start.size());
    return true;
  }

  std::optional<int> number() {
    std::int16_t value = 0;
    const auto [stop, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    if (error != std::errc()) return {};
    rest_.remove_prefix(stop - rest_.data());
    return value;
  }

  std::size_t at_least(int least) {
    const int value = number().value_or(-1);
    require(value >= least);
    return value;
  }

  void step() {
    if (++steps_ > max_steps) fail("the Fortran format ", excerpt(text_), " repeats more often than any line needs");
  }

  /// Goes through the items up to a closing bracket, and past it.
  void list(int depth) {
    require(depth <= max_depth);
    for (step(); !take(")"); step()) {
      const std::string_view start = rest_;
      if (take(",") || take("+") || take(":") || take("bn") || take("sp") || take("ss") || take("s")) continue;
      const int count = number().value_or(1);
      if (take("p")) {
        scale_ = count;
        continue;
      }
      require(count > 0);
      if (depth == 0 && starts_with(rest_, "(")) restart_ = start;
      const std::string_view repeated = rest_;
      for (int i = 0; i < count; ++i) {
        rest_ = repeated;
        item(depth);
      }
    }
  }

  void item(int depth) {
    step();
    if (take("(")) {
      list(depth + 1);
    } else if (take("x")) {
      ++column_;
    } else if (take("tl")) {
      column_ -= std::min(column_, at_least(0));
    } else if (take("tr")) {
      column_ += at_least(0);
    } else if (take("t")) {
      column_ = at_least(1) - 1;
    } else if (take("/")) {
      if (!lines_.back().empty()) lines_.emplace_back();
      column_ = 0;
    } else {
      field();
    }
  }

  void field() {
    const bool whole = take("i");
    require(whole || take("es") || take("en") || take("e") || take("d") || take("f") || take("g"));
    const std::size_t width = at_least(1);
    const auto decimals = static_cast<int>(take(".") ? at_least(0) : 0);
    if (take("e")) number();  // The digits of the exponent matter only in writing.
    lines_.back().push_back({column_, width, whole ? 0 : decimals, whole ? 0 : scale_});
    column_ += width;
  }

  std::string_view text_;
  std::string bare_;
  std::string_view rest_, restart_;
  std::vector<FortranFormat::Line> lines_;
  std::size_t column_ = 0;
  int scale_ = 0;  ///< A scale lasts until the next kP, through groups and lines.
  int steps_ = 0;
};

}  // namespace

FortranFormat::FortranFormat(std::string_view text) : breaks_lines_(text.find('/') != std::string_view::npos) {
  FormatWalk walk(text);
  first_ = walk.pass();
  repeated_ = walk.pass();
}

double FortranField::real(std::string_view text) const {
  // Old compilers print the plus sign of an exponent as a blank.
  std::string number = lower_case(text);
  const std::size_t letter = number.find_first_of("ed");
  if (letter != std::string_view::npos && letter + 1 < number.size() && number[letter + 1] == ' ')
    number[letter + 1] = '+';

  Words words(number);
  const std::string_view word = words.word();
  if (!words.word().empty()) fail("the value ", excerpt(text), " is not one number; the line does not fit its format");
  const double value = Words(word).real("value");
  if (value == 0 || word.find('n') != std::string_view::npos) return value;  // Zero, inf and nan need no point.
  if (decimals > 0 && word.find('.') == std::string_view::npos) {
    fail("the value ", excerpt(word), " has no point, so Fortran would divide it by 10^", decimals, " and C would not");
  }
  if (scale == 0 || word.find_first_of("edq+-", 1) != std::string_view::npos) return value;
  return Words(std::string(word) + 'e' + std::to_string(-scale)).real("value");
}

}  // namespace pyknos::detail
