#include <pyknos/codecs/detail/sz.hpp>
#include <pyknos/codecs/detail/zfp.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/formats/options.hpp>
#include <pyknos/solvers/detail/vectors/packed_vector.hpp>

namespace pyknos::detail {
namespace {

template <class To, class From>
void convert(const void* from, int count, void* to) {
  const auto* first = static_cast<const From*>(from);
  std::transform(first, first + count, static_cast<To*>(to), [](From value) { return static_cast<To>(value); });
}

}  // namespace

PackedVector::PackedVector(ScalarKind scalar, std::int64_t size, ValueCoding coding, const LossOptions& loss)
    : scalar_(scalar), size_(size), coding_(coding), loss_(loss), blocks_(round_up(size, block_size) / block_size) {
  if (coding != ValueCoding::single && coding != ValueCoding::sz && coding != ValueCoding::zfp) {
    fail("pyknos::Cg: a vector can be stored plain, single, sz or zfp");
  }
  Options options;
  options.loss = loss;
  check_options(options);
  const std::vector<Complex<double>> zeros(block_size, 0);
  for (std::size_t block = 0; block < blocks_.size(); ++block) store(static_cast<std::int64_t>(block), zeros.data());
}

int PackedVector::size_of_block(std::int64_t block) const {
  return static_cast<int>(std::min<std::int64_t>(block_size, size_ - block * block_size));
}

void PackedVector::load(std::int64_t block, void* values) const {
  const int count = size_of_block(block);
  const std::vector<std::uint8_t>& bytes = blocks_[block];
  with_scalar(scalar_, [&](auto zero) {
    using Scalar = decltype(zero);
    if (coding_ == ValueCoding::single) return convert<Scalar, Narrow<Scalar>>(bytes.data(), count, values);
    if (coding_ == ValueCoding::zfp) {
      return convert<Scalar, Scalar>(zfp_decode(scalar_, bytes.data(), bytes.data() + bytes.size(), count), count,
                                     values);
    }
    BitReader bits(bytes.data(), bytes.data() + bytes.size());
    SzReader<Scalar> reader(bits);
    std::generate_n(static_cast<Scalar*>(values), count, [&] { return reader.read(bits); });
  });
}

void PackedVector::store(std::int64_t block, const void* values) {
  const int count = size_of_block(block);
  std::vector<std::uint8_t>& bytes = blocks_[block];
  if (coding_ == ValueCoding::single) {
    return with_scalar(scalar_, [&](auto zero) {
      using Scalar = decltype(zero);
      bytes.resize(count * sizeof(Narrow<Scalar>));
      convert<Narrow<Scalar>, Scalar>(values, count, bytes.data());
    });
  }
  thread_local ByteWriter out;
  out.clear();
  (coding_ == ValueCoding::sz ? sz_encode : zfp_encode)(scalar_, values, count, loss_, out);
  out.put_zeros(8);  // A BitReader loads whole words.
  bytes.assign(out.data(), out.data() + out.size());
}

}  // namespace pyknos::detail
