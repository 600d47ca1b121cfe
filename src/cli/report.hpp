/// All that the commands print. They do not include the JSON library themselves, which is slow to compile.
#pragma once

#include <chrono>
#include <cstdint>
#include <exception>
#include <string>
#include <variant>
#include <vector>

namespace pyknos::cli {

struct Field;
using Record = std::vector<Field>;

struct Field {
  template <class T>
  Field(const char* name, const T& content) : key(name) {
    if constexpr (std::is_integral_v<T> && !std::is_same_v<T, bool>) {
      value = static_cast<std::int64_t>(content);
    } else if constexpr (std::is_convertible_v<T, std::string>) {
      value = std::string(content);
    } else {
      value = content;
    }
  }

  const char* key;
  std::variant<bool, std::int64_t, double, std::string, std::vector<Record>> value;
};

/// A JSON object, or a line for each field. Only JSON shows a field that is a list.
void print_record(const Record& record, bool json);

void print_json_list(const std::vector<Record>& records);

void print_line(const std::string& text);

/// A number with so many digits after the point.
std::string fixed(double number, int digits);

/// A share from 0 to 1 in percent, with one digit after the point.
std::string percent(double share);

/// Valid UTF-8 without control characters, whatever bytes a file name has.
std::string plain_text(const std::string& bytes);

/// Prints each row as it comes, so the widths are settled first.
class Table {
 public:
  enum Align { left, right };
  struct Column {
    std::string title;
    Align align = right;
    std::size_t width = 0;  ///< At least that of the title.
  };

  /// Prints the titles.
  explicit Table(std::vector<Column> columns);

  void print(const std::vector<std::string>& cells) const;

 private:
  std::vector<Column> columns_;
};

/// A line on standard error about something that the user may not have meant.
void print_notice(const std::string& text);

void print_error(const std::exception& error);

/// A line on standard error, if that is a terminal, for as long as this lives.
class Progress {
 public:
  explicit Progress(const std::string& text);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// Replaces the line with a solver's state, at most ten times a second.
  void count(int iteration, double residual);

 private:
  std::chrono::steady_clock::time_point next_{};
};

}  // namespace pyknos::cli
