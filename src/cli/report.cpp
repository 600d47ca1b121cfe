#include "report.hpp"

#include <pyknos/core/error.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

namespace pyknos::cli {

using Json = nlohmann::ordered_json;

/// The JSON library finds this by argument-dependent lookup, for a record and for each one in a list.
static void to_json(Json& object, const Record& record) {
  object = Json::object();
  for (const Field& field : record) std::visit([&](const auto& value) { object[field.key] = value; }, field.value);
}

namespace {

/// A file name may hold characters that a terminal would act on.
std::string printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
  return text;
}

void write_line(const std::string& text) {
  if (std::puts(text.c_str()) < 0 || std::fflush(stdout) != 0) {
    detail::fail("standard output: cannot write it: ", std::strerror(errno));
  }
}

void write_message(const std::string& text) { static_cast<void>(std::fputs(text.c_str(), stderr)); }

/// Wrapping is turned off for the line, since only one row of the screen is erased afterwards.
void replace_line(const std::string& text) {
  if (isatty(STDERR_FILENO) != 0) write_message("\r\x1b[K\x1b[?7l" + printable(text) + "\x1b[?7h");
}

/// JSON must be UTF-8, and a file name need not be.
void print_json(const Json& json) { write_line(json.dump(2, ' ', false, Json::error_handler_t::replace)); }

struct AsText {
  std::string operator()(bool value) const { return value ? "yes" : "no"; }
  std::string operator()(std::int64_t value) const { return std::to_string(value); }
  std::string operator()(double value) const { return fmt::format("{:.6g}", value); }
  std::string operator()(const std::string& value) const { return value; }
  std::string operator()(const std::vector<Record>& /*list*/) const { return {}; }
};

}  // namespace

void print_record(const Record& record, bool json) {
  if (json) return print_json(record);
  std::size_t width = 0;
  for (const Field& field : record) width = std::max(width, std::strlen(field.key));
  for (const Field& field : record) {
    std::string label = field.key;
    std::replace(label.begin(), label.end(), '_', ' ');
    const std::string text = std::visit(AsText(), field.value);
    if (!text.empty()) print_line(fmt::format("{:{}}  {}", label, width, text));
  }
}

void print_json_list(const std::vector<Record>& records) { print_json(records); }

void print_line(const std::string& text) { write_line(printable(text)); }

std::string fixed(double number, int digits) { return fmt::format("{:.{}f}", number, digits); }

std::string percent(double share) { return fixed(100 * share, 1) + '%'; }

std::string plain_text(const std::string& bytes) {
  return Json::parse(Json(printable(bytes)).dump(-1, ' ', false, Json::error_handler_t::replace)).get<std::string>();
}

Table::Table(std::vector<Column> columns) : columns_(std::move(columns)) {
  std::vector<std::string> titles;
  for (Column& column : columns_) {
    column.width = std::max(column.width, column.title.size());
    titles.push_back(column.title);
  }
  print(titles);
}

void Table::print(const std::vector<std::string>& cells) const {
  std::string line;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const Column& column = columns_.at(i);
    line += column.align == left ? fmt::format("{:<{}}  ", cells[i], column.width)
                                 : fmt::format("{:>{}}  ", cells[i], column.width);
  }
  print_line(line.substr(0, line.find_last_not_of(' ') + 1));
}

void print_notice(const std::string& text) { write_message("pyknos: note: " + printable(text) + '\n'); }

void print_error(const std::exception& error) {
  std::string message = dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what();
  // Kokkos takes several lines to say the same.
  if (const std::size_t at = message.find("Kokkos failed to allocate"); at != std::string::npos) {
    message = at == 0 ? "out of memory" : message.substr(0, message.rfind(':', at));
  }
  write_message("pyknos: " + printable(message) + '\n');
}

Progress::Progress(const std::string& text) { replace_line(text); }

Progress::~Progress() { replace_line(""); }

void Progress::count(int iteration, double residual) {
  const auto now = std::chrono::steady_clock::now();
  if (now < next_) return;
  next_ = now + std::chrono::milliseconds(100);
  replace_line(fmt::format("Iteration {}: residual {:.2e}", iteration, residual));
}

}  // namespace pyknos::cli
