// What a format may be asked for, and the way to its encoder.
#include <pyknos/core/detail/input/produced_rows.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/list.hpp>

namespace pyknos::detail {
namespace {

bool offers(Format format, ValueCoding values) {
  if (values == ValueCoding::plain) return true;
  if (format == Format::automatic) return values == ValueCoding::single || values == ValueCoding::half;
  return with_format(format, [&](auto described) {
    return described.takes_any_codings || values == described.values || has_optional_values(described, values);
  });
}

/// Every format with a coding that its name does not imply.
std::string optional_codings() {
  std::vector<std::string> names{format_name(Format::automatic, IndexCoding::plain, ValueCoding::single),
                                 format_name(Format::automatic, IndexCoding::plain, ValueCoding::half)};
  for_each_descriptor([&](Format format, auto described) {
    for (const ValueCoding values : described.optional_values)
      names.push_back(format_name(format, described.indices, values));
  });
  return listed(names);
}

void check_bound(const char* option, std::optional<double> bound) {
  if (bound && !(*bound >= 0)) fail("the option ", option, " is ", *bound, ", but must be 0 or more");
}

}  // namespace

bool may_lose(ValueCoding values, const LossOptions& loss) {
  const bool bounded = loss.absolute_error.value_or(0) > 0 || loss.relative_error.value_or(0) > 0;
  if (values == ValueCoding::zfp) return bounded || loss.zfp_rate != 0;
  return values == ValueCoding::single || values == ValueCoding::half || (values == ValueCoding::sz && bounded);
}

void check_options(const Options& options) {
  const std::string name = format_name(options.format, options.indices, options.values);
  if (!offers(options.format, options.values)) {
    fail("there is no format ", name,
         ": the row formats (INDEX+VALUES, Format::coded) take any coding of values, and the others are ",
         optional_codings());
  }
  if (options.indices != IndexCoding::plain && options.format != Format::coded) {
    fail("the option indices needs Format::coded, not ", name);
  }
  check_range("goal", static_cast<int>(options.goal), 0, 2);
  check_range("csx", static_cast<int>(options.csx), 0, 2);
  check_range("multiplications", options.multiplications.value_or(0), 0, INT64_MAX);
  check_range("seq", options.delta_units.seq, 0, INT32_MAX);
  check_range("split", options.delta_units.split, 0, max_unit_size);
  check_range("slice_height", options.bro.slice_height, 0, INT32_MAX);
  if (const int bits = options.bro.symbol_bits; bits != 32 && bits != 64) {
    fail("the option symbol_bits is ", bits, ", but must be 32 or 64");
  }
  if (const int lanes = options.bro.lanes_per_row; lanes != 1 && lanes != 2 && lanes != 4 && lanes != 8) {
    fail("the option lanes_per_row is ", lanes, ", but must be 1, 2, 4 or 8");
  }
  check_range("window", options.huffman.window, 1, 16);
  check_range("sz_predictors", options.loss.sz_predictors, 1, max_sz_predictors);
  if (options.loss.zfp_rate != 0) check_range("zfp_rate", options.loss.zfp_rate, 12, 64);
  check_bound("absolute_error", options.loss.absolute_error);
  check_bound("relative_error", options.loss.relative_error);
}

Draft encode(const CrsInput& input, const Request& request) {
  const CrsInput rows = request.values == ValueCoding::single ? rounded_to_single(input) : input;
  return with_format(request.format, [&](auto format) { return format.encode(rows, request); });
}

}  // namespace pyknos::detail
