#include "fortran_fields.hpp"

#include "words.hpp"

namespace pyknos::detail {

void FortranFields::read_line() {
  std::string_view line;
  do {
    if (!lines_.next(line))
      fail_on_line(lines_.number(), "the file ends with ", unread_, " of its ", what_, " to come");
  } while (format_.breaks_lines() && Words(line).word().empty());
  fields_ = &format_.line(lines_read_++);
  const std::size_t count = std::min<std::size_t>(fields_->size(), unread_);
  unread_ -= static_cast<std::int64_t>(count);
  taken_ = 0;
  // Writers in other languages miss the columns but leave blanks. Fortran keeps the columns and may leave none.
  if (!split_at_blanks(line, count)) split_at_columns(line, count);
}

bool FortranFields::split_at_blanks(std::string_view line, std::size_t count) {
  texts_.clear();
  Words words(line);
  for (std::size_t i = 0; i < count; ++i) {
    const FortranField& field = (*fields_)[i];
    const std::string_view word = words.word();
    const bool goes_back = i > 0 && field.start <= (*fields_)[i - 1].start;
    if (word.empty() || word.size() > field.width || goes_back) return false;
    texts_.push_back(word);
  }
  return words.word().empty();
}

void FortranFields::split_at_columns(std::string_view line, std::size_t count) {
  texts_.clear();
  std::size_t end = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const FortranField& field = (*fields_)[i];
    texts_.push_back(line.substr(std::min(field.start, line.size()), field.width));
    end = std::max(end, std::min(field.start + field.width, line.size()));
  }
  // Punched cards were numbered from column 73. Anything else beyond the fields would be lost, or cut in two.
  constexpr std::size_t card_columns = 72;
  if (!Words(line.substr(end, end <= card_columns ? card_columns - end : std::string_view::npos)).word().empty()) {
    fail_on_line(lines_.number(), "it holds more than the ", count, ' ', what_, " of ", fields_->front().width,
                 " columns that the header calls for");
  }
}

}  // namespace pyknos::detail
