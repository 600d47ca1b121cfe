/// Matrix Market output. Threads print, and compress, a block of entries each, and one writes them in order.
#include "gzip.hpp"
#include "words.hpp"

#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/io/detail/files.hpp>
#include <pyknos/io/detail/output_file.hpp>

#include <array>
#include <charconv>

namespace pyknos::detail {
namespace {

constexpr std::int64_t block_entries = 1 << 15;

/// Prints a double with the fewest digits that read back to the same bits.
template <class Number>
void append(std::string& text, Number number, char separator) {
  std::array<char, 32> digits{};
  text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
  text += separator;
}

/// A float is printed as the double that equals it, so that it is exact for readers of either precision.
void append_value(std::string& text, ScalarKind kind, const void* values, std::int64_t entry) {
  const int parts = is_complex_kind(kind) ? 2 : 1;
  for (std::int64_t i = entry * parts, end = i + parts; i < end; ++i) {
    const double part =
        has_doubles(kind) ? static_cast<const double*>(values)[i] : static_cast<const float*>(values)[i];
    append(text, part, i + 1 < end ? ' ' : '\n');
  }
}

std::string banner(const std::string& format, ScalarKind kind) {
  return "%%MatrixMarket matrix " + format + (is_complex_kind(kind) ? " complex" : " real") + " general\n";
}

/// print(text, begin, end) appends the lines of a range of entries.
template <class Print>
void write_file(const std::string& path, const std::string& header, std::int64_t entries, const Print& print) {
  naming_errors(path == "-" ? "standard output" : path, [&] {
    const std::string extension = lower_case(std::filesystem::path(path).extension().string());
    if (is_one_of(extension, {".bz2", ".xz", ".zst", ".zip", ".tar", ".tgz"})) {
      fail("cannot write ", extension, " files; use .mtx or .mtx.gz");
    }
    const bool compress = extension == ".gz";
    OutputFile file(path);
    file.write(compress ? gzip(header) : header);
    const std::int64_t threads = host_threads();
    std::vector<std::string> texts(threads);
    for (std::int64_t first = 0; first < entries; first += threads * block_entries) {
      host_parallel_for("pyknos::print_entries", threads, [&](std::int64_t i) {
        std::string text = std::move(texts[i]);  // Neighbours in `texts` share a cache line.
        text.clear();
        const std::int64_t begin = first + i * block_entries;
        if (begin < entries) print(text, begin, std::min(begin + block_entries, entries));
        texts[i] = compress && !text.empty() ? gzip(text) : std::move(text);
      });
      for (const std::string& text : texts) file.write(text);
    }
    file.commit();
  });
}

}  // namespace

void write_coordinate_file(const std::string& path, const CrsInput& matrix) {
  std::string header = banner("coordinate", matrix.scalar);
  append(header, matrix.rows, ' ');
  append(header, matrix.cols, ' ');
  append(header, matrix.nnz(), '\n');
  write_file(path, header, matrix.nnz(), [&](std::string& text, std::int64_t begin, std::int64_t end) {
    std::int64_t row = last_item_before(begin, matrix.rows, [&](std::int64_t i) { return matrix.row_map[i]; });
    for (std::int64_t entry = begin; entry < end; ++entry) {
      while (matrix.row_map[row + 1] <= entry) ++row;
      append(text, row + 1, ' ');
      append(text, matrix.columns[entry] + 1, ' ');
      append_value(text, matrix.scalar, matrix.values, entry);
    }
  });
}

void write_array_file(const std::string& path, const ArrayInput& array) {
  std::string header = banner("array", array.scalar);
  append(header, array.rows, ' ');
  append(header, array.cols, '\n');
  write_file(path, header, array.rows * array.cols, [&](std::string& text, std::int64_t begin, std::int64_t end) {
    for (std::int64_t entry = begin; entry < end; ++entry) append_value(text, array.scalar, array.values, entry);
  });
}

}  // namespace pyknos::detail
