/// What scipy.sparse.save_npz writes: a zip file of NumPy arrays, which are `format`, `shape`, `data` and the indices.
#include "archive_reader.hpp"
#include "npy.hpp"
#include "readers.hpp"
#include "words.hpp"

#include <map>

namespace pyknos::detail {
namespace {

bool is_scipy_member(std::string_view name) {
  return is_one_of(name, {"format.npy", "shape.npy", "data.npy", "indices.npy", "indptr.npy", "row.npy", "col.npy",
                          "coords.npy", "offsets.npy", "_is_array.npy"});
}

/// The indices come before the shape that they belong to, so they are held to the most that any matrix may need.
void check_declared_size(const std::string& name, const NpyArray& array, const ReadLimits& limits) {
  const std::int64_t count = element_count(array);
  if (name == "indptr.npy" && count - 1 > limits.max_dimension) {
    fail("it is for ", count - 1, " rows or columns, over the limit of ", limits.max_dimension, " (max_dimension)");
  }
  const bool is_per_entry = is_one_of(name, {"data.npy", "indices.npy", "row.npy", "col.npy", "coords.npy"});
  const std::int64_t entries = name == "coords.npy" ? count / 2 : count;
  if (is_per_entry && entries > limits.max_entries) {
    fail("it has ", entries, " entries, over the limit of ", limits.max_entries, " (max_entries)");
  }
}

class ScipyArrays {
 public:
  ScipyArrays(StreamPtr stream, const ReadLimits& limits) {
    ArchiveReader archive(std::move(stream));
    archive.limit(limits.max_bytes);
    while (const auto name = archive.next_member()) {
      if (!is_scipy_member(*name)) continue;
      if (has(*name)) fail("the .npz holds ", *name, " twice");
      naming_errors(*name, [&] {
        const auto check = [&](const NpyArray& array) { check_declared_size(*name, array, limits); };
        arrays_[*name] = read_npy_array(archive, limits, check);
      });
    }
  }

  bool has(const std::string& name) const { return arrays_.count(name) > 0; }

  bool has_boolean_data() const { return has("data.npy") && arrays_.at("data.npy").is_boolean; }

  const NpyArray& array(const std::string& name, std::size_t rank) const {
    const auto found = arrays_.find(name);
    if (found == arrays_.end()) fail("the .npz has no ", name, "; write a sparse matrix with scipy.sparse.save_npz");
    const std::size_t actual = found->second.extents.size();
    if (actual != rank) fail(name, " has ", actual, " dimensions, but should have ", rank);
    return found->second;
  }

  const NpyArray& integers(const std::string& name, std::size_t rank = 1) const {
    const NpyArray& found = array(name, rank);
    if (!found.numbers.type.is_integer()) fail(name, " does not hold integers");
    return found;
  }

  /// Throws unless it has so many.
  const Numbers& integer_list(const std::string& name, std::int64_t count) const {
    const Numbers& numbers = integers(name).numbers;
    if (numbers.size() != count) fail(name, " holds ", numbers.size(), " numbers, but the matrix needs ", count);
    return numbers;
  }

  std::string format() const {
    const Numbers& letters = integers("format.npy").numbers;
    std::string text;
    for (std::int64_t i = 0; i < letters.size(); ++i) text += static_cast<char>(letters.integer(i));
    return text;
  }

  /// scipy's arrays of one dimension become a column.
  bool is_vector() const { return integers("shape.npy").numbers.size() == 1; }

  Shape shape(const NpyArray& data) const {
    const Numbers& sizes = integers("shape.npy").numbers;
    if (sizes.size() != 1 && sizes.size() != 2) fail("the array has ", sizes.size(), " dimensions, but a matrix has 2");
    const auto size = [&](int i) {
      return sizes.index(i, "size in shape.npy", std::numeric_limits<std::int64_t>::max());
    };
    return {size(0), is_vector() ? 1 : size(1), element_count(data), data.is_complex()};
  }

 private:
  std::map<std::string, NpyArray> arrays_;
};

/// Calls f(line, index, i) for entry i of compressed rows or columns. Each of the `lines` has `length` places.
template <class F>
void for_each_compressed(const ScipyArrays& arrays, std::int64_t lines, std::int64_t length, std::int64_t entries,
                         const F& f) {
  const Numbers& starts = arrays.integer_list("indptr.npy", lines + 1);
  const Numbers& indices = arrays.integer_list("indices.npy", entries);
  if (starts.integer(0) != 0) fail("indptr.npy starts with ", starts.integer(0), ", not 0");
  for (std::int64_t line = 0; line < lines; ++line) {
    const std::int64_t begin = starts.integer(line);
    const std::int64_t end = starts.index(line + 1, "offset in indptr.npy", entries + 1);
    if (end < begin) fail("the offsets in indptr.npy fall from ", begin, " to ", end);
    for (std::int64_t i = begin; i < end; ++i) f(line, indices.index(i, "index in indices.npy", length), i);
  }
}

void add_csr(const ScipyArrays& arrays, const NpyArray& data, const Shape& shape, Assembler& to) {
  for_each_compressed(arrays, shape.rows, shape.cols, shape.nnz, [&](auto row, auto column, auto i) {
    to.add({row, column}, data.numbers.value(i));
  });
}

void add_csc(const ScipyArrays& arrays, const NpyArray& data, const Shape& shape, Assembler& to) {
  for_each_compressed(arrays, shape.cols, shape.rows, shape.nnz, [&](auto column, auto row, auto i) {
    to.add({row, column}, data.numbers.value(i));
  });
}

void add_bsr(const ScipyArrays& arrays, const NpyArray& data, const Shape& shape, Assembler& to) {
  const std::int64_t height = data.extents[1];
  const std::int64_t width = data.extents[2];
  if (height == 0 || width == 0 || shape.rows % height != 0 || shape.cols % width != 0) {
    fail("blocks of ", height, " x ", width, " do not fill a matrix of ", shape.rows, " x ", shape.cols);
  }
  const auto add_block = [&](auto row, auto column, auto block) {
    for (std::int64_t i = 0; i < height; ++i) {
      for (std::int64_t j = 0; j < width; ++j)
        to.add({row * height + i, column * width + j}, data.numbers.value(data.place({block, i, j})));
    }
  };
  for_each_compressed(arrays, shape.rows / height, shape.cols / width, data.extents[0], add_block);
}

/// The positions are in `row` and `col`, or in the rows of `coords`.
void add_coo(const ScipyArrays& arrays, const NpyArray& data, const Shape& shape, Assembler& to) {
  const std::int64_t rank = arrays.is_vector() ? 1 : 2;
  const NpyArray* coords = arrays.has("coords.npy") ? &arrays.integers("coords.npy", 2) : nullptr;
  if (coords != nullptr && coords->extents != std::vector{rank, shape.nnz}) {
    fail("coords.npy does not hold ", rank, " x ", shape.nnz, " numbers, as the matrix needs");
  }
  const Numbers& columns = coords != nullptr ? coords->numbers : arrays.integer_list("col.npy", shape.nnz);
  const Numbers& rows = coords != nullptr || rank == 1 ? columns : arrays.integer_list("row.npy", shape.nnz);
  for (std::int64_t i = 0; i < shape.nnz; ++i) {
    const auto place = [&](std::int64_t axis) { return coords != nullptr ? coords->place({axis, i}) : i; };
    to.add({rows.index(place(0), "row index", shape.rows),
            rank == 1 ? 0 : columns.index(place(1), "column index", shape.cols)},
           data.numbers.value(i));
  }
}

/// Row k of the data is a diagonal, indexed by column. Its zeros are padding, as they are to scipy.
void add_dia(const ScipyArrays& arrays, const NpyArray& data, const Shape& shape, Assembler& to) {
  const Numbers& offsets = arrays.integer_list("offsets.npy", data.extents[0]);
  for (std::int64_t k = 0; k < offsets.size(); ++k) {
    const std::int64_t offset = offsets.integer(k);
    for (std::int64_t column = 0; column < std::min(data.extents[1], shape.cols); ++column) {
      const std::complex<double> value = data.numbers.value(data.place({k, column}));
      if (offset <= column && offset > column - shape.rows && value != 0.0) to.add({column - offset, column}, value);
    }
  }
}

/// To scipy, the sum of duplicates that are true is true.
class Booleans : public MatrixSource {
 public:
  explicit Booleans(SourcePtr sums) : sums_(std::move(sums)) {}

  Shape shape() const override { return sums_->shape(); }
  std::int64_t length(std::int64_t row) const override { return sums_->length(row); }

  void copy(std::int64_t row, std::int64_t* columns, double* values) const override {
    sums_->copy(row, columns, values);
    std::transform(values, values + length(row), values, [](double sum) { return std::min(sum, 1.0); });
  }

 private:
  SourcePtr sums_;
};

Assembler entries_of(const ScipyArrays& arrays, const ReadRequest& request) {
  struct Layout {
    std::string_view name;
    std::size_t data_rank;
    decltype(&add_csr) add;
  };
  const Layout layouts[] = {{"csr", 1, arrays.is_vector() ? add_csc : add_csr},
                            {"csc", 1, add_csc},
                            {"coo", 1, add_coo},
                            {"bsr", 3, add_bsr},
                            {"dia", 2, add_dia}};
  const std::string format = arrays.format();
  for (const Layout& layout : layouts) {
    if (layout.name != format) continue;
    const NpyArray& data = arrays.array("data.npy", layout.data_rank);
    const Shape shape = arrays.shape(data);
    request.check(shape);
    Assembler assembler(shape);
    layout.add(arrays, data, shape, assembler);
    return assembler;
  }
  fail("the sparse format ", excerpt(format), " is not read; convert the matrix with tocsr()");
}

}  // namespace

bool looks_like_npz(std::string_view head) { return is_scipy_member(first_zip_member(head)); }

SourcePtr read_npz(StreamPtr stream, const ReadRequest& request) {
  bool is_boolean = false;
  Assembler assembler = [&] {
    const ScipyArrays arrays(std::move(stream), request.limits);
    is_boolean = arrays.has_boolean_data();
    return entries_of(arrays, request);
  }();
  SourcePtr sums = assembler.finish();  // The arrays are gone by now.
  return is_boolean ? std::make_unique<Booleans>(std::move(sums)) : std::move(sums);
}

}  // namespace pyknos::detail
