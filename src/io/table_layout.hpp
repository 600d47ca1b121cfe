/// How plain text or CSV is laid out, which its first lines tell.
#pragma once

#include "header.hpp"
#include "lines.hpp"

#include <deque>

namespace pyknos::detail {

struct TableLine {
  std::string text;
  std::int64_t number = 0;
};

/// The lines of a table that are neither empty nor comments.
class TableLines {
 public:
  explicit TableLines(Lines& lines) : lines_(lines) {}

  /// False at the end.
  bool next(TableLine& line);

  /// The line that comes after `count` others, which stays unread. Null at the end.
  const TableLine* ahead(std::size_t count);

 private:
  bool read(TableLine& line);

  Lines& lines_;
  std::deque<TableLine> ahead_;
  std::size_t bytes_ahead_ = 0;
};

struct TableLayout {
  char separator = 0;
  std::size_t margin = 0;   ///< The cells at the start of each row that hold no values.
  bool has_labels = false;  ///< Whether the margin holds the rows' labels. Otherwise it is empty.
  std::string notice{};     ///< What had to be assumed, if anything.
};

/// Reads the titles and the header, and leaves `lines` at the first row of numbers. Throws if there is none.
TableLayout read_table_layout(TableLines& lines, const ReadRequest& request);

}  // namespace pyknos::detail
