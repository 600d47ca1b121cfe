#include "npy.hpp"

#include "readers.hpp"
#include "words.hpp"

#include <numeric>

namespace pyknos::detail {
namespace {

constexpr std::string_view npy_mark = "\x93NUMPY";

/// The text of a key's value in the dictionary, from its first character to the next of `ends`.
std::string_view value_for(std::string_view dictionary, const std::string& key, const char* ends) {
  const std::size_t colon =
      dictionary.find(':', std::min(dictionary.find('\'' + key + '\''), dictionary.find('"' + key + '"')));
  const std::size_t begin = dictionary.find_first_not_of(": ", colon);
  const std::size_t end = begin == std::string_view::npos ? begin : dictionary.find_first_of(ends, begin + 1);
  if (end == std::string_view::npos) fail("the NumPy header ", excerpt(dictionary), " gives no ", key);
  return dictionary.substr(begin, end - begin);
}

std::vector<std::int64_t> parse_extents(std::string_view tuple) {
  std::string text(tuple);
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == '(' || c == ',' || c == 'L'; }, ' ');
  std::vector<std::int64_t> extents;
  for (Words words(text); !words.done();) extents.push_back(words.count("extent of the array"));
  return extents;
}

/// Takes a type such as "<f8". A single string becomes an array of its characters.
void parse_type(std::string_view name, NpyArray& array) {
  NumberType& type = array.numbers.type;
  type.big_endian = starts_with(name, ">");
  const std::string_view code = name.substr(name.find_first_of("<>|=") == 0 ? 1 : 0);
  if (array.extents.empty() && code.find_first_of("SU") == 0) {
    type.kind = NumberType::unsigned_integer;
    type.size = code[0] == 'U' ? 4 : 1;
    array.extents = {Words(code.substr(1)).count("length of the string")};
  } else if (is_one_of(code, {"b1", "u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8"})) {
    type.kind = code[0] == 'i' ? NumberType::signed_integer : NumberType::unsigned_integer;
    type.size = code[1] - '0';
    array.is_boolean = code == "b1";
  } else if (is_one_of(code, {"f4", "f8", "c8", "c16"})) {
    type.kind = code[0] == 'f' ? NumberType::real : NumberType::complex;
    type.size = code == "f4" || code == "c8" ? 4 : 8;
  } else if (starts_with(code, "O")) {
    fail("the NumPy array holds pickled Python objects; save a sparse matrix with scipy.sparse.save_npz");
  } else {
    fail("the NumPy type ", excerpt(name), " is not read; convert the array with astype(float) or astype(complex)");
  }
}

std::string read_dictionary(Stream& stream, const ReadLimits& limits) {
  const std::string start = read_numbers(stream, {NumberType::unsigned_integer, 1}, 8, "bytes of NumPy's mark").bytes;
  if (!looks_like_npy(start)) fail("it is not a NumPy array");
  const int version = static_cast<unsigned char>(start[npy_mark.size()]);
  if (version < 1 || version > 3) fail("it is in version ", version, " of NumPy's format, but only 1 to 3 are read");
  const std::int64_t length =
      read_numbers(stream, {NumberType::unsigned_integer, version == 1 ? 2 : 4}, 1, "sizes of a header").integer(0);
  if (length > limits.max_line_bytes) {
    fail("the NumPy header is longer than the limit of ", limits.max_line_bytes, " bytes (max_line_bytes)");
  }
  return read_numbers(stream, {NumberType::unsigned_integer, 1}, length, "bytes of the NumPy header").bytes;
}

Shape dense_shape(const NpyArray& array) {
  const std::size_t rank = array.extents.size();
  if (rank != 1 && rank != 2) fail("the NumPy array has ", rank, " dimensions, but a vector or a matrix has 1 or 2");
  return {array.extents[0], rank == 2 ? array.extents[1] : 1, element_count(array), array.is_complex()};
}

}  // namespace

std::int64_t element_count(const NpyArray& array) {
  return std::accumulate(array.extents.begin(), array.extents.end(), std::int64_t{1}, product_of_sizes);
}

std::int64_t NpyArray::place(std::initializer_list<std::int64_t> indices) const {
  std::int64_t at = 0;
  for (std::size_t k = 0; k < extents.size(); ++k) {
    const std::size_t axis = column_major ? extents.size() - 1 - k : k;
    at = at * extents[axis] + indices.begin()[axis];
  }
  return at;
}

NpyArray read_npy_array(Stream& stream, const ReadLimits& limits, const std::function<void(const NpyArray&)>& check) {
  const std::string dictionary = read_dictionary(stream, limits);
  NpyArray array{parse_extents(value_for(dictionary, "shape", ")"))};
  const std::string_view order = Words(value_for(dictionary, "fortran_order", ",}")).word();
  if (!is_one_of(order, {"True", "False"})) fail("the NumPy header has ", excerpt(order), " for its fortran_order");
  array.column_major = order == "True";
  const std::string_view type = value_for(dictionary, "descr", "'\"");
  if (type[0] == '[') fail("the NumPy array has named fields; save one of plain numbers");
  parse_type(type.substr(1), array);
  check(array);
  array.numbers = read_numbers(stream, array.numbers.type, element_count(array), "elements that its header declares");
  if (!stream.peek().empty())
    fail("it holds more than the ", element_count(array), " elements that its header declares");
  return array;
}

bool looks_like_npy(std::string_view head) { return starts_with(head, npy_mark); }

SourcePtr read_npy(StreamPtr stream, const ReadRequest& request) {
  const NpyArray array =
      read_npy_array(*stream, request.limits, [&](const NpyArray& declared) { request.check(dense_shape(declared)); });
  const Shape shape = dense_shape(array);
  Assembler assembler(shape);
  for (std::int64_t i = 0; i < shape.nnz; ++i) {
    const Position position{i / shape.cols, i % shape.cols};
    assembler.add(position, array.numbers.value(array.place({position.row, position.column})));
  }
  return assembler.finish();
}

}  // namespace pyknos::detail
