#pragma once

#include <string_view>
#include <vector>

namespace pyknos::detail {

/// Where one number stands in a line, and how Fortran reads it.
struct FortranField {
  std::size_t start = 0;
  std::size_t width = 0;
  int decimals = 0;
  int scale = 0;  ///< kP divides a number that has no exponent by 10^k.

  double real(std::string_view text) const;
};

/// A Fortran format for numbers, such as (16I5) or (1X,3(1P,D24.16,2X)), spelled out as the fields of each line.
class FortranFormat {
 public:
  using Line = std::vector<FortranField>;

  FortranFormat() = default;
  explicit FortranFormat(std::string_view text);

  /// The fields of a line, counted from 0 among those that have any.
  const Line& line(std::size_t index) const {
    return index < first_.size() ? first_[index] : repeated_[(index - first_.size()) % repeated_.size()];
  }

  /// Whether it has a slash, which can leave blank lines.
  bool breaks_lines() const { return breaks_lines_; }

 private:
  std::vector<Line> first_;     ///< From the whole format.
  std::vector<Line> repeated_;  ///< From its last group onwards, where Fortran starts again if there are more numbers.
  bool breaks_lines_ = false;
};

}  // namespace pyknos::detail
