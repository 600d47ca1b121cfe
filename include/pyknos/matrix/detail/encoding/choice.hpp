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
Format usual_format(ValueCoding values, bool for_gpu);

/// Encodes a canonical matrix as the request asks. If it leaves the format open, the result is no larger than CSR.
Draft choose_and_encode(const CrsInput& input, const Request& request);

}  // namespace pyknos::detail
