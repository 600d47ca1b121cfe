#include "error_bound.hpp"

#include <pyknos/codecs/detail/zfp.hpp>
#include <pyknos/core/detail/bytes/bits.hpp>
#include <pyknos/core/detail/bytes/stream.hpp>
#include <pyknos/core/error.hpp>

#ifdef PYKNOS_HAS_ZFP
#include <zfp.h>

#include <memory>
#endif

namespace pyknos::detail {

#ifdef PYKNOS_HAS_ZFP
namespace {

/// The real numbers of an array, and libzfp's objects for them.
class ZfpField {
 public:
  ZfpField(ScalarKind scalar, const void* values, std::int64_t count)
      : single_(!has_doubles(scalar)),
        size_(count * size_of(scalar) / (single_ ? 4 : 8)),
        field_(zfp_field_1d(const_cast<void*>(values), type(), size_), zfp_field_free) {}

  zfp_type type() const { return single_ ? zfp_type_float : zfp_type_double; }
  zfp_stream* settings() const { return settings_.get(); }
  std::int64_t size() const { return size_; }

  double at(const void* values, std::int64_t i) const {
    const auto* bytes = static_cast<const std::uint8_t*>(values);
    return single_ ? read_as<float>(bytes, i) : read_as<double>(bytes, i);
  }

  /// Runs zfp_compress or zfp_decompress on a buffer that starts with some bytes and is as long as it could ever need.
  template <class Operation>
  std::size_t run(Operation operation, std::vector<std::uint64_t>& buffer, const std::uint8_t* bytes = nullptr,
                  std::size_t count = 0) const {
    const std::size_t spare_words = size_ / 4 + 16;  // One per block, for header bits that older versions leave out.
    buffer.assign(std::max(zfp_stream_maximum_size(settings(), field_.get()), count) / 8 + spare_words, 0);
    std::copy_n(bytes, count, reinterpret_cast<std::uint8_t*>(buffer.data()));
    const std::unique_ptr<bitstream, void (*)(bitstream*)> bits(stream_open(buffer.data(), 8 * buffer.size()),
                                                                stream_close);
    zfp_stream_set_bit_stream(settings(), bits.get());
    return operation(settings(), field_.get());
  }

 private:
  bool single_;
  std::int64_t size_;
  std::unique_ptr<zfp_field, void (*)(zfp_field*)> field_;
  std::unique_ptr<zfp_stream, void (*)(zfp_stream*)> settings_{zfp_stream_open(nullptr), zfp_stream_close};
};

/// Whether libzfp's bound on the size of a stream holds for what its decoder reads with these settings. A block must
/// have room for its exponent. An exponent below the least selects the reversible decoder, which ignores `maxprec`
/// although the bound counts on it. Pyknos itself never limits the precision.
bool is_bounded(zfp_mode kind, const zfp_stream& settings) {
  if (kind == zfp_mode_null || settings.maxbits < 48 || settings.maxprec != ZFP_MAX_PREC) return false;
  return settings.minexp >= ZFP_MIN_EXP || kind == zfp_mode_reversible;
}

void write_field(const ZfpField& field, ByteWriter& out) {
  std::vector<std::uint64_t> buffer;
  const std::size_t bytes = field.run(zfp_compress, buffer);
  out.put(std::uint64_t{zfp_stream_mode(field.settings())});
  out.append(reinterpret_cast<const std::uint8_t*>(buffer.data()), static_cast<std::int64_t>(bytes));
}

bool write_within_bounds(ScalarKind scalar, const void* values, std::int64_t count, const LossOptions& options,
                         ByteWriter& out) {
  const ZfpField field(scalar, values, count);
  double largest = 0;
  double tolerance = std::numeric_limits<double>::max();
  for (std::int64_t i = 0; i < field.size(); ++i) {
    if (!std::isfinite(field.at(values, i))) return false;
    largest = std::max(largest, std::abs(field.at(values, i)));
    tolerance = std::min(tolerance, allowed_error(options, field.at(values, i)));
  }
  if (options.zfp_rate > 0) {
    zfp_stream_set_rate(field.settings(), options.zfp_rate, field.type(), 1, 0);
  } else {
    zfp_stream_set_accuracy(field.settings(), tolerance);
  }
  ByteWriter trial;
  write_field(field, trial);
  const std::uint8_t* decoded = zfp_decode(scalar, trial.data(), trial.data() + trial.size(), count);
  const double rate_bound = options.zfp_rate > 0 ? std::ldexp(largest, 10 - options.zfp_rate) : tolerance;
  for (std::int64_t i = 0; i < field.size(); ++i) {
    const double error = std::abs(field.at(decoded, i) - field.at(values, i));
    if (!(error <= std::min(rate_bound, allowed_error(options, field.at(values, i))))) return false;
  }
  out.append(trial.data(), trial.size());
  return true;
}

}  // namespace

bool has_zfp() { return true; }

void zfp_encode(ScalarKind scalar, const void* values, std::int64_t count, const LossOptions& options,
                ByteWriter& out) {
  if (count == 0) return;
  const bool lossy = options.zfp_rate > 0 || has_error_bound(options);
  if (lossy && write_within_bounds(scalar, values, count, options, out)) return;
  const ZfpField field(scalar, values, count);
  zfp_stream_set_reversible(field.settings());
  write_field(field, out);
}

const std::uint8_t* zfp_decode(ScalarKind scalar, const std::uint8_t* begin, const std::uint8_t* end,
                               std::int64_t count) {
  thread_local std::vector<std::uint64_t> buffer;
  thread_local std::vector<std::uint8_t> values;
  values.resize((count + 1) * size_of(scalar));
  if (count == 0) return values.data();
  const ZfpField field(scalar, values.data(), count);
  ChunkStream<true> stream(begin, end);
  const auto mode = load_unaligned<std::uint64_t>(stream.take<std::uint8_t>(8));
  const zfp_mode kind = zfp_stream_set_mode(field.settings(), mode);
  expect(is_bounded(kind, *field.settings()), "a ZFP stream has an unknown mode");
  field.run(zfp_decompress, buffer, stream.peek(), end - stream.peek());
  return values.data();
}
#else
namespace {

[[noreturn]] void fail_without_zfp() { fail("pyknos: this build has no ZFP; install libzfp and build Pyknos again"); }

}  // namespace

bool has_zfp() { return false; }
void zfp_encode(ScalarKind, const void*, std::int64_t, const LossOptions&, ByteWriter&) { fail_without_zfp(); }
const std::uint8_t* zfp_decode(ScalarKind, const std::uint8_t*, const std::uint8_t*, std::int64_t) {
  fail_without_zfp();
}
#endif

}  // namespace pyknos::detail
