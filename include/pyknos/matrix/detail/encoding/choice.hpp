/// What Format::automatic does. Candidates are tried on a sample of the rows, and rated by a cost model.
#pragma once

#include <pyknos/formats/detail/encoder.hpp>

namespace pyknos::detail {

/// Times are the model's, and mean something only next to each other.
struct Estimate {
  Request request;
  double bytes;
  double multiply_time;
  double setup_time;
};

struct Choice {
  std::vector<Estimate> ranking;  ///< The best first. It leaves out formats that could not have won.
  std::string reason;
};

Choice choose_format(const CrsInput& input, const Request& request);

/// The format that suits most matrices with these values, for a caller that cannot ask the cost model.
constexpr Format usual_format(ValueCoding values, bool for_gpu) {
  if (for_gpu) return Format::interleaved;
  return values == ValueCoding::half ? Format::sliced : Format::tiled;
}

/// The formats of a multigrid's levels. They are quick to write, and have kernels for floats and halves whatever scalar
/// types the library holds.
inline constexpr Format quick_cpu_format = usual_format(ValueCoding::half, /*for_gpu=*/false);
inline constexpr Format quick_gpu_format = usual_format(ValueCoding::half, /*for_gpu=*/true);

/// The choice for a matrix that is multiplied only some dozens of times, which is too few to repay a slow encoder.
inline Options quick_choice(ScalarKind scalar, ValueCoding values, bool for_gpu) {
  if (for_gpu || values != ValueCoding::plain) return {usual_format(values, for_gpu), IndexCoding::plain, values};
  // A Matrix in the quick format would not multiply complex numbers in vector registers.
  return {is_complex_kind(scalar) ? Format::csr : quick_cpu_format};
}

/// Encodes a canonical matrix as the request asks. If it leaves the format open, the result is no larger than CSR.
Draft choose_and_encode(const CrsInput& input, const Request& request);

}  // namespace pyknos::detail
