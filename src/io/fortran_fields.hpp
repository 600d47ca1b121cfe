#pragma once

#include "lines.hpp"

#include <vector>

namespace pyknos::detail {

/// A Fortran format that repeats one field, such as (16I5) or (1P,4D20.12).
struct FortranFormat {
  FortranFormat() = default;
  explicit FortranFormat(std::string_view text);

  std::size_t repeat = 1;
  std::size_t width = 0;
  std::size_t decimals = 0;
  int scale = 0;  ///< kP divides a number that has no exponent by 10^k.

  double real(std::string_view field) const;
};

/// A run of `count` fields in that format, which starts on a new line.
class FortranFields {
 public:
  FortranFields(Lines& lines, const FortranFormat& format, std::int64_t count, const char* what)
      : lines_(lines), format_(format), unread_(count), what_(what) {}

  /// Gives parse(field) for the next field, and puts the line's number in front of any Error.
  template <class Parse>
  auto next(const Parse& parse) {
    if (taken_ == fields_.size()) read_line();
    return on_line(lines_.number(), [&] { return parse(fields_[taken_++]); });
  }

 private:
  void read_line();

  Lines& lines_;
  FortranFormat format_;
  std::int64_t unread_;
  const char* what_;
  std::vector<std::string_view> fields_;
  std::size_t taken_ = 0;
};

}  // namespace pyknos::detail
