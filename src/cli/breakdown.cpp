#include "breakdown.hpp"

#include <pyknos/core/detail/complex.hpp>
#include <pyknos/formats/detail/decode.hpp>
#include <pyknos/matrix/detail/for_each_entry.hpp>

#include <algorithm>

namespace pyknos::cli {
namespace {

/// Its functions are not inlined, since the decoders would have dozens of copies.
class Tally {
 public:
  Tally(const detail::Encoding& matrix, Breakdown& result) : matrix_(matrix), result_(result) {}

  void start(std::int64_t chunk) { first_row_ = matrix_.first_row(chunk); }

  [[gnu::noinline]] void select(const char* encoding, int parameter) {
    auto& shares = result_.shares;
    const auto found =
        std::find_if(shares.begin(), shares.end(), [&](const auto& share) { return share.encoding == encoding; });
    share_ = found != shares.end() ? &*found : &shares.emplace_back(Breakdown::Share{encoding});
    share_->by_cell.resize(result_.cell_rows * result_.cell_cols);
    count_ = &share_->by_parameter[parameter];
  }

  [[gnu::noinline]] void add(int row, std::int64_t column) {
    const std::int64_t cell_row = matrix_.user_row(first_row_ + row) * result_.cell_rows / matrix_.rows;
    ++share_->by_cell[cell_row * result_.cell_cols + column * result_.cell_cols / matrix_.cols];
    ++share_->entries;
    ++*count_;
  }

 private:
  const detail::Encoding& matrix_;
  Breakdown& result_;
  std::int64_t first_row_ = 0;
  Breakdown::Share* share_ = nullptr;
  std::int64_t* count_ = nullptr;
};

struct CountEntries : detail::ConsumerDefaults {
  Tally* tally;

  void label(const char* encoding, int number = 0) const { tally->select(encoding, number); }

  template <class Strip>
  void operator()(const Strip& strip, int /*key*/) const {
    detail::for_each_entry(strip, 0, detail::pack_size,
                           [&](int row, std::int64_t column, const auto& /*value*/) { tally->add(row, column); });
  }
};

template <class Scalar>
void tally_entries(const detail::Encoding& matrix, Breakdown& result) {
  Tally tally(matrix, result);
  for (std::int64_t chunk = 0; chunk < matrix.chunks; ++chunk) {
    tally.start(chunk);
    detail::decode_chunk<void, Scalar>(matrix, chunk, CountEntries{{}, &tally});
  }
}

}  // namespace

Breakdown break_down(const detail::Encoding& matrix) {
  const auto cells = [](std::int64_t extent) { return static_cast<int>(std::clamp<std::int64_t>(extent, 1, 128)); };
  Breakdown result{matrix, cells(matrix.rows), cells(matrix.cols)};
  const bool real = matrix.scalar == detail::ScalarKind::real64;
  (real ? tally_entries<double> : tally_entries<detail::Complex<double>>)(matrix, result);
  auto& shares = result.shares;
  std::stable_sort(shares.begin(), shares.end(), [](const auto& a, const auto& b) { return a.entries > b.entries; });
  while (!shares.empty() && shares.back().entries == 0) shares.pop_back();
  return result;
}

}  // namespace pyknos::cli
