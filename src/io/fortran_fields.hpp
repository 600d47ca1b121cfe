#pragma once

#include "fortran_format.hpp"
#include "lines.hpp"

namespace pyknos::detail {

/// A run of `count` numbers in a Fortran format, which starts on a new line. Errors give the line's number.
class FortranFields {
 public:
  FortranFields(Lines& lines, const FortranFormat& format, std::int64_t count, const char* what)
      : lines_(lines), format_(format), unread_(count), what_(what) {}

  /// Gives parse(text) for the next field.
  template <class Parse>
  auto next(const Parse& parse) {
    if (taken_ == texts_.size()) read_line();
    return on_line(lines_.number(), [&] { return parse(texts_[taken_++]); });
  }

  double real() {
    return next([&](std::string_view text) { return (*fields_)[taken_ - 1].real(text); });
  }

 private:
  void read_line();
  bool split_at_blanks(std::string_view line, std::size_t count);
  void split_at_columns(std::string_view line, std::size_t count);

  Lines& lines_;
  const FortranFormat& format_;
  std::int64_t unread_;
  const char* what_;
  std::size_t lines_read_ = 0;
  const FortranFormat::Line* fields_ = nullptr;
  std::vector<std::string_view> texts_;
  std::size_t taken_ = 0;
};

}  // namespace pyknos::detail
