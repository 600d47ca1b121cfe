#include "block_output.hpp"

#include "gzip.hpp"
#include "words.hpp"

#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/io/detail/matrix_source.hpp>
#include <pyknos/io/detail/output_file.hpp>

namespace pyknos::detail {

std::string extension_of(const std::string& path) {
  return lower_case(std::filesystem::path(path).extension().string());
}

void write_blocks(const std::string& path, const std::string& header, std::int64_t entries, const PrintEntries& print) {
  constexpr std::int64_t block_entries = 1 << 15;
  naming_errors(path == "-" ? "standard output" : path, [&] {
    const std::string extension = extension_of(path);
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

}  // namespace pyknos::detail
