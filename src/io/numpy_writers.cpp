/// NumPy's .npy, and .npz, which is a zip file of them.
#include "block_output.hpp"
#include "writers.hpp"

#include <pyknos/core/error.hpp>
#include <pyknos/io/detail/output_file.hpp>

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <exception>

namespace pyknos::detail {
namespace {

/// `type` is NumPy's code without the byte order, and `extents` is the inside of a Python tuple.
std::string npy_header(const std::string& type, const std::string& extents, bool column_major = false) {
  constexpr std::size_t alignment = 64, start_bytes = 10;
  const char order = type[0] == 'S' ? '|' : __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<';
  std::string dictionary = "{'descr': '" + (order + type) + "', 'fortran_order': " + (column_major ? "True" : "False") +
                           ", 'shape': (" + extents + "), }";
  dictionary.append(alignment - 1 - (start_bytes + dictionary.size()) % alignment, ' ') += '\n';
  return std::string("\x93NUMPY\1\0", 8) + static_cast<char>(dictionary.size() % 256) +
         static_cast<char>(dictionary.size() / 256) + dictionary;
}

std::string npy_type(ScalarKind kind) { return (is_complex_kind(kind) ? 'c' : 'f') + std::to_string(size_of(kind)); }

std::string npy_header(const ArrayInput& array) {
  const std::string extents = std::to_string(array.rows) + (array.is_vector ? "," : ", " + std::to_string(array.cols));
  return npy_header(npy_type(array.scalar), extents, !array.is_vector);
}

PrintEntries copy_of(const void* elements, std::int64_t size) {
  return [=](std::string& bytes, std::int64_t begin, std::int64_t end) {
    bytes.append(static_cast<const char*>(elements) + begin * size, (end - begin) * size);
  };
}

/// The members are stored without compression, as by numpy.savez.
class NpzWriter {
 public:
  explicit NpzWriter(const std::string& path) : file_(path), zip_(archive_write_new(), archive_write_free) {
    if (!zip_) throw std::bad_alloc();
    check(archive_write_set_format_zip(zip_.get()));
    check(archive_write_set_options(zip_.get(), "zip:compression=store"));
    check(archive_write_set_bytes_per_block(zip_.get(), 0));
    check(archive_write_open(zip_.get(), this, nullptr, pass_on, nullptr));
  }

  void add(const char* name, const std::string& header, std::int64_t count, std::int64_t element_bytes,
           const PrintEntries& print) {
    constexpr std::int64_t piece = 1 << 16;
    const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(), archive_entry_free);
    if (!entry) throw std::bad_alloc();
    archive_entry_set_pathname(entry.get(), name);
    archive_entry_set_mode(entry.get(), AE_IFREG | 0644);
    archive_entry_set_size(entry.get(), static_cast<std::int64_t>(header.size()) + count * element_bytes);
    check(archive_write_header(zip_.get(), entry.get()));
    check(archive_write_data(zip_.get(), header.data(), header.size()));
    std::string bytes;
    for (std::int64_t begin = 0; begin < count; begin += piece) {
      bytes.clear();
      print(bytes, begin, std::min(begin + piece, count));
      check(archive_write_data(zip_.get(), bytes.data(), bytes.size()));
    }
  }

  template <class Integer>
  void add_integers(const char* name, std::int64_t count, const std::function<std::int64_t(std::int64_t)>& at) {
    const std::string header = npy_header('i' + std::to_string(sizeof(Integer)), std::to_string(count) + ',');
    add(name, header, count, sizeof(Integer), [&](std::string& bytes, std::int64_t begin, std::int64_t end) {
      for (std::int64_t i = begin; i < end; ++i) {
        const auto number = static_cast<Integer>(at(i));
        bytes.append(reinterpret_cast<const char*>(&number), sizeof(number));
      }
    });
  }

  void commit() {
    check(archive_write_close(zip_.get()));
    file_.commit();
  }

 private:
  static la_ssize_t pass_on(archive*, void* writer, const void* data, std::size_t size) {
    auto& self = *static_cast<NpzWriter*>(writer);
    try {
      self.file_.write({static_cast<const char*>(data), size});
      return static_cast<la_ssize_t>(size);
    } catch (...) {
      self.failure_ = std::current_exception();
      return -1;
    }
  }

  void check(std::int64_t status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status >= 0) return;
    const char* cause = archive_error_string(zip_.get());
    fail("cannot write it: ", cause != nullptr ? cause : "the zip file could not be made");
  }

  OutputFile file_;
  std::exception_ptr failure_;  ///< Of the file, which must not unwind through C.
  std::unique_ptr<archive, int (*)(archive*)> zip_;
};

}  // namespace

void write_npy_file(const std::string& path, const ArrayInput& array) {
  write_blocks(path, npy_header(array), array.rows * array.cols, copy_of(array.values, size_of(array.scalar)));
}

void write_npz_file(const std::string& path, const ArrayInput& array) {
  naming_errors(path, [&] {
    NpzWriter npz(path);
    const std::int64_t size = size_of(array.scalar);
    npz.add("arr_0.npy", npy_header(array), array.rows * array.cols, size, copy_of(array.values, size));
    npz.commit();
  });
}

void write_npz_file(const std::string& path, const CrsInput& matrix) {
  naming_errors(path, [&] {
    NpzWriter npz(path);
    const std::int64_t nnz = matrix.nnz(), size = size_of(matrix.scalar);
    const bool is_wide = std::max({matrix.rows, matrix.cols, nnz}) > std::numeric_limits<std::int32_t>::max();
    const auto add_indices = is_wide ? &NpzWriter::add_integers<std::int64_t> : &NpzWriter::add_integers<std::int32_t>;
    (npz.*add_indices)("indices.npy", nnz, [&](std::int64_t i) { return matrix.columns[i]; });
    (npz.*add_indices)("indptr.npy", matrix.rows + 1, [&](std::int64_t i) { return i == 0 ? 0 : matrix.row_map[i]; });
    npz.add("format.npy", npy_header("S3", ""), 1, 3, copy_of("csr", 3));
    npz.add_integers<std::int64_t>("shape.npy", 2, [&](std::int64_t i) { return i == 0 ? matrix.rows : matrix.cols; });
    npz.add("data.npy", npy_header(npy_type(matrix.scalar), std::to_string(nnz) + ','), nnz, size,
            copy_of(matrix.values, size));
    npz.commit();
  });
}

}  // namespace pyknos::detail
