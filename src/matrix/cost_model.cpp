#include "cost_model.hpp"

#include <cmath>

namespace pyknos::detail {

const std::vector<FormatCosts>& candidate_costs(bool for_gpu) {
  constexpr auto plain = ValueCoding::plain;
  constexpr auto dictionary = ValueCoding::dictionary;
  // Fitted to cold runs with AVX2.
  static const std::vector<FormatCosts> cpu{
      {Format::csr, plain, 6, 70, 90},         {Format::tiled, plain, 6, 25, 260},
      {Format::csr_du, plain, 7, 110, 200},    {Format::csr_vi, plain, 10, 70, 400},
      {Format::csr_duvi, plain, 11, 110, 450}, {Format::csx, plain, 7, 110, 900},
      {Format::bro_ell, plain, 9, 25, 300},    {Format::bro_ell, dictionary, 13, 25, 550},
      {Format::bro_hyb, plain, 11, 30, 300},   {Format::bro_hyb, dictionary, 15, 30, 550},
  };
  // Reasoned from the mapping, not measured. Slices keep a warp's lanes full and in step. A row costs CSR and the
  // tiled format a pack of idle lanes, and every thread of a team parses all the units of the others.
  static const std::vector<FormatCosts> gpu{
      {Format::csr, plain, 4, 60, 3000},          {Format::bro_ell, plain, 3, 4, 9000},
      {Format::bro_ell, dictionary, 4, 4, 16000}, {Format::bro_hyb, plain, 5, 8, 9000},
      {Format::bro_hyb, dictionary, 6, 8, 16000}, {Format::tiled, plain, 12, 30, 8000},
      {Format::csr_vi, plain, 12, 200, 12000},    {Format::csr_duvi, plain, 30, 400, 14000},
      {Format::csx, plain, 30, 400, 27000},
  };
  return for_gpu ? gpu : cpu;
}

/// Decoding and streaming overlap, though not wholly.
double multiply_time(const FormatCosts& costs, const CrsInput& input, double bytes) {
  const double decoding =
      costs.per_entry * static_cast<double>(input.nnz()) + costs.per_row * static_cast<double>(input.rows);
  return std::hypot(
      decoding, bytes + static_cast<double>(input.rows + std::min(input.cols, input.nnz())) * size_of(input.scalar));
}

}  // namespace pyknos::detail
