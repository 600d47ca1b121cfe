#include "selection.hpp"

#include <pyknos/codecs/detail/value_array.hpp>
#include <pyknos/core/error.hpp>

namespace pyknos::detail {
namespace csx {
namespace {

class UnitsEncoder {
 public:
  UnitsEncoder(const std::vector<Plan>& plans, const ValueArrayEncoder& values) : plans_(plans), values_(values) {}

  void operator()(const RowBlock& block, ByteWriter& indices, ByteWriter& values) {
    window_.assign(block);
    for (const Step& step : plans_[block.first_entry / partition_entries]) window_.take(step.direction, step.strides);
    list_units();
    indices.put(static_cast<std::uint32_t>(units_.size()));
    order_.clear();
    row_ = 0;
    column_ = 0;
    for (const Pending& unit : units_) write(unit, indices);
    values_.write(block, &order_, values);
  }

 private:
  struct Pending {
    const int* entries;
    int size;
    const Run* run;  ///< Null for deltas.
  };

  void list_units() {
    units_.clear();
    const std::vector<int>& left = window_.left();
    for (std::size_t begin = 0, end = 1; begin < left.size(); begin = end++) {
      while (end < left.size() && end - begin < max_unit_size && window_.row(left[end]) == window_.row(left[begin]))
        ++end;
      units_.push_back({&left[begin], static_cast<int>(end - begin), nullptr});
    }
    for (const Run& run : window_.taken()) units_.push_back({&window_.in_runs()[run.begin], run.size, &run});
    std::sort(units_.begin(), units_.end(), [](const Pending& a, const Pending& b) { return *a.entries < *b.entries; });
  }

  void write(const Pending& unit, ByteWriter& out) {
    std::int64_t columns[max_unit_size];
    columns[0] = window_.column(unit.entries[0]);
    for (int i = 1; i < unit.size; ++i) columns[i] = window_.column(unit.entries[i]);
    order_.insert(order_.end(), unit.entries, unit.entries + unit.size);

    const int rows_down = window_.row(unit.entries[0]) - row_;
    const int kind = unit.run != nullptr ? unit.run->direction : delta_width(columns, unit.size);
    const int stride = unit.run != nullptr ? unit.run->stride : 0;
    const bool short_stride = stride <= stride_bits >> stride_shift;
    out.put(static_cast<std::uint8_t>(kind | (short_stride ? stride << stride_shift : 0) |
                                      (rows_down > 0 ? new_row : 0) | (rows_down > 1 ? row_jump : 0)));
    out.put(static_cast<std::uint8_t>(unit.size - 1));
    if (rows_down > 1) put_varint(out, rows_down - 1);
    put_varint(out, columns[0] - (rows_down > 0 ? 0 : column_));
    if (unit.run == nullptr) put_deltas(out, columns, unit.size, kind);
    if (!short_stride) put_varint(out, stride);
    row_ += rows_down;
    column_ = columns[0];
  }

  const std::vector<Plan>& plans_;
  const ValueArrayEncoder& values_;
  Window window_;
  std::vector<Pending> units_;
  std::vector<std::int64_t> order_;
  int row_ = 0;
  std::int64_t column_ = 0;
};

}  // namespace
}  // namespace csx

Draft Csx::encode(const CrsInput& input, const Request& request) {
  const std::vector<csx::Plan> plans = csx::select_substructures(input, request.csx);
  const ValueArrayEncoder values(input, ValueCoding::plain);
  return encode_chunks(input, layout_of(input, Format::csx), {preferred_chunk_entries(input)}, {},
                       [&] { return csx::UnitsEncoder(plans, values); });
}

void Descriptor<Format::csx>::parse_parameter(std::string_view /*name*/, std::string_view text, Options& options) {
  const std::vector<std::string> variants{"delta", "horiz", "full"};  // In the order of CsxVariant.
  const auto variant = find_name(variants, text);
  if (!variant) fail("unknown variant of csx \"", text, "\"; the variants are ", listed(variants));
  options.csx = static_cast<CsxVariant>(*variant);
}

}  // namespace pyknos::detail
