#include "formats.hpp"

#include <pyknos/codecs/detail/zfp.hpp>

#include <Kokkos_Macros.hpp>

#include <algorithm>

namespace pyknos::test {
namespace {

#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP)
constexpr bool default_is_host = false;
#else
constexpr bool default_is_host = true;
#endif

struct Candidate {
  std::string name;
  Options others{};
};

Options with_bro(const BroOptions& bro) {
  Options options;
  options.bro = bro;
  return options;
}

Options with_split(int split) {
  Options options;
  options.delta_units.split = split;
  return options;
}

/// Every format with a name is tested as it is. These add its options, and the codings.
const std::vector<Candidate> variants{
    {"tiled+single"},
    {"csr-du:4", with_split(3)},
    {"csr-duvi:8"},
    {"csx:horiz"},
    {"bro-ell:5+vi", with_bro({0, 64, 4, false})},
    {"bro-coo+vi", with_bro({0, 64, 1, false})},
    {"bro-hyb:300+vi"},
    {"bro-hyb:8", with_bro({0, 32, 1, true})},
    {"sliced+half"},
    {"interleaved+single"},
    {"interleaved+half"},
    {"ranked+single"},
    {"du+half"},
    {"gamma+single"},
    {"delta+sz:6"},
    {"huffman:3+vi"},
    {"huffman-first:12+1bit"},
    {"opcode+zfp"},
    {"opcode-fit+plain"},
    {"sz+sz"},
    {"du+1bit"},
};

bool can_hold(ValueCoding coding, const Numbers& values) {
  if (coding == ValueCoding::zfp) return can_use_zfp();
  if (coding == ValueCoding::single) {
    return std::all_of(values.begin(), values.end(), [](Number v) { return v == Number(std::complex<float>(v)); });
  }
  if (coding == ValueCoding::half) {
    const auto is_short = [](double part) { return std::abs(part) <= 16 && 64 * part == std::round(64 * part); };
    return std::all_of(values.begin(), values.end(),
                       [&](Number v) { return is_short(v.real()) && is_short(v.imag()); });
  }
  if (coding != ValueCoding::one_bit) return true;
  Numbers seen;
  for (const Number& value : values) {
    if (std::find(seen.begin(), seen.end(), value) == seen.end()) seen.push_back(value);
    if (seen.size() > 2) return false;
  }
  return true;
}

}  // namespace

bool can_use_zfp() { return detail::has_zfp() && default_is_host; }

void for_each_format(const Model& a, const std::function<void(const Options&)>& test) {
  std::vector<Candidate> candidates;
  for (const std::string& name : detail::format_names()) candidates.push_back({name});
  candidates.insert(candidates.end(), variants.begin(), variants.end());
  for (const Candidate& candidate : candidates) {
    SCOPED_TRACE("format " + candidate.name);
    const Options options = parse_format(candidate.name, candidate.others);
    if (can_hold(options.values, a.values)) test(options);
  }
}

testing::AssertionResult is_as_asked(const detail::Layout& matrix, const Options& options) {
  if (options.format == Format::automatic) {
    return matrix.format == Format::automatic ? testing::AssertionFailure() << "no format was chosen"
                                              : testing::AssertionSuccess();
  }
  const std::string asked = detail::format_name(options.format, options.indices, options.values);
  if (matrix.format == options.format && matrix.name() == asked) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "the matrix is " << matrix.name() << ", not " << asked;
}

void for_each_kernel(const std::function<void()>& test) {
  const detail::InstructionSet usual = detail::instruction_set();
  for (const detail::InstructionSet set : detail::supported_instruction_sets()) {
    SCOPED_TRACE(std::string("kernels ") + name(set));
    detail::use_instruction_set(set);
    test();
  }
  detail::use_instruction_set(usual);
}

std::string error_of(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    return error.what();
  }
  return "(nothing was thrown)";
}

}  // namespace pyknos::test
