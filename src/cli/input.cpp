#include "input.hpp"

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/gallery/detail/gallery.hpp>
#include <pyknos/io/detail/source_rows.hpp>
#include <pyknos/matrix/detail/encoding/expand.hpp>

#include <algorithm>

namespace pyknos::cli {
namespace {

class ArraySource : public detail::MatrixSource {
 public:
  explicit ArraySource(detail::CrsInput arrays) : arrays_(std::move(arrays)) {}

  detail::Shape shape() const override {
    return {arrays_.rows, arrays_.cols, arrays_.nnz(), is_complex_kind(arrays_.scalar)};
  }

  std::int64_t length(std::int64_t row) const override { return arrays_.row_map[row + 1] - arrays_.row_map[row]; }

  void copy(std::int64_t row, std::int64_t* columns, double* values) const override {
    const std::int64_t first = arrays_.row_map[row];
    const std::int64_t count = length(row);
    const std::int64_t numbers = is_complex_kind(arrays_.scalar) ? 2 * count : count;
    for (std::int64_t i = 0; i < count; ++i) columns[i] = arrays_.columns[first + i];
    if (!has_doubles(arrays_.scalar)) {
      std::copy_n(reinterpret_cast<const float*>(arrays_.value(first)), numbers, values);
    } else {
      std::copy_n(reinterpret_cast<const double*>(arrays_.value(first)), numbers, values);
    }
  }

 private:
  detail::CrsInput arrays_;
};

void check_limit(std::int64_t count, const char* things, std::int64_t limit, const char* option) {
  if (count > limit) detail::fail("it has ", count, ' ', things, ", over the limit of ", limit, " (", option, ')');
}

}  // namespace

Input::Input(const std::string& argument, const Reading& reading, const detail::IndexRange& range,
             detail::Wanted wanted)
    : name_(argument) {
  const ReadLimits& limits = reading.limits;
  const bool generated = argument.rfind(detail::gallery_prefix, 0) == 0;
  if (generated || argument == "-" || !detail::is_saved_file(argument)) {
    source_ = generated ? detail::generate_source(argument, range)
                        : detail::read_source(argument, limits, range, wanted, reading.read_options);
    name_ = source_->name;
    shape_ = source_->shape();
    return;
  }
  const detail::Layout& layout = saved_.emplace(argument).layout();
  shape_ = {layout.rows, layout.cols, layout.nnz, is_complex_kind(layout.scalar)};
  detail::naming_errors(name_, [&] {
    check_limit(std::max(layout.rows, layout.cols), "rows or columns", limits.max_dimension, "max_dimension");
    check_limit(layout.nnz, "entries", limits.max_entries, "max_entries");
    check_limit(layout.bytes(), "bytes", limits.max_bytes, "max_bytes");
    range.check(shape_);
    detail::require_memory(static_cast<double>(layout.bytes()));
  });
}

const Source& Input::source() {
  if (!source_ && saved_) source_ = as_source(expand(*saved_), name_);
  return source_;
}

detail::CrsInput Input::rows() {
  return detail::rows_of(source(), shape_.complex ? detail::ScalarKind::complex64 : detail::ScalarKind::real64);
}

detail::CrsInput expand(const detail::Encoding& matrix) {
  detail::require_memory(8 * static_cast<double>(matrix.rows) +
                         (8 + size_of(matrix.scalar)) * static_cast<double>(matrix.nnz));
  return detail::expanded(matrix, detail::library_collector(matrix.scalar));
}

detail::CrsInput expand(const detail::SavedFile& file) {
  detail::require_memory(static_cast<double>(file.layout().bytes()));
  detail::Scratch scratch;
  auto* bytes = scratch.room<std::uint8_t>(file.layout().bytes());
  file.read(bytes);
  return expand(detail::Encoding{file.layout(), bytes});
}

Source as_source(detail::CrsInput arrays, const std::string& name) {
  auto source = std::make_shared<ArraySource>(std::move(arrays));
  source->name = name;
  return source;
}

}  // namespace pyknos::cli
