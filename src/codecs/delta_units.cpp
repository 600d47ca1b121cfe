#include <pyknos/codecs/detail/delta_units.hpp>

namespace pyknos::detail {
namespace {

template <class Delta>
void put_deltas_as(ByteWriter& out, const std::int64_t* columns, int size) {
  out.align(sizeof(Delta));
  auto* deltas = out.extend<Delta>(size - 1);
  for (int i = 1; i < size; ++i) deltas[i - 1] = static_cast<Delta>(columns[i] - columns[i - 1]);
}

/// Cuts one row into units.
class RowOfUnits {
 public:
  RowOfUnits(const DeltaUnitOptions& options, const std::int64_t* begin, ByteWriter& out)
      : options_(options), begin_(begin), next_(begin), out_(out) {}

  void write(const std::int64_t* end) {
    if (begin_ == end) return out_.put(std::uint8_t{unit_flag::new_row | unit_flag::empty});
    const int seq = options_.seq;
    for (const std::int64_t* run = begin_; seq > 0 && end - run >= seq; ++run) {
      if (run[seq - 1] - run[0] != seq - 1) continue;
      write_deltas(run);
      run += seq - 1;
      while (run + 1 != end && run[1] == run[0] + 1) ++run;
      while (next_ <= run) write_unit(unit_flag::sequential, size_up_to(run + 1));
    }
    write_deltas(end);
  }

 private:
  int size_up_to(const std::int64_t* end) const {
    return static_cast<int>(std::min<std::int64_t>(end - next_, max_unit_size));
  }

  void write_deltas(const std::int64_t* end) {
    while (next_ != end) {
      const std::int64_t* columns = next_;
      const int size = options_.split > 0 ? size_before_wider_delta(size_up_to(end)) : size_up_to(end);
      const int width = delta_width(columns, size);
      write_unit(width, size);
      put_deltas(out_, columns, size, width);
    }
  }

  int size_before_wider_delta(int most) const {
    int width = 0;
    for (int size = 1; size < most; ++size) {
      const int needed = delta_width(next_[size] - next_[size - 1]);
      if (needed > width && size >= options_.split) return size;
      width = std::max(width, needed);
    }
    return most;
  }

  void write_unit(int flags, int size) {
    auto* header = out_.extend<std::uint8_t>(2);
    header[0] = static_cast<std::uint8_t>(flags | (next_ == begin_ ? unit_flag::new_row : 0));
    header[1] = static_cast<std::uint8_t>(size - 1);
    put_varint(out_, next_[0] - (next_ == begin_ ? 0 : next_[-1]));
    next_ += size;
  }

  const DeltaUnitOptions& options_;
  const std::int64_t* begin_;
  const std::int64_t* next_;
  ByteWriter& out_;
};

}  // namespace

void put_varint(ByteWriter& out, std::uint64_t number) {
  const int size = (bit_width(number | 1) + 6) / 7;
  auto* bytes = out.extend<std::uint8_t>(size);
  for (int i = 0; i < size; ++i) bytes[i] = number >> (7 * i) & 0x7FU;
  bytes[size - 1] |= 0x80U;
}

int delta_width(const std::int64_t* columns, int size) {
  std::int64_t all = 0;
  for (int i = 1; i < size; ++i) all |= columns[i] - columns[i - 1];
  return delta_width(all);
}

void put_deltas(ByteWriter& out, const std::int64_t* columns, int size, int width) {
  if (width == 0) return put_deltas_as<std::uint8_t>(out, columns, size);
  if (width == 1) return put_deltas_as<std::uint16_t>(out, columns, size);
  if (width == 2) return put_deltas_as<std::uint32_t>(out, columns, size);
  put_deltas_as<std::uint64_t>(out, columns, size);
}

CodecEncoder encode_delta_units(const DeltaUnitOptions& options) {
  return {{}, [options](const RowBlock& block, ByteWriter& indices) {
            for (int row = 0; row < block.rows(); ++row)
              RowOfUnits(options, block.row(row), indices).write(block.row(row + 1));
            indices.put(std::uint8_t{unit_flag::new_row});
          }};
}

}  // namespace pyknos::detail
