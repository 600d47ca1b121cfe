#include "error_bound.hpp"

#include <pyknos/codecs/detail/sz.hpp>
#include <pyknos/core/detail/bytes/nearby.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>

namespace pyknos::detail {
namespace {

template <class T>
std::uint32_t best_predictor(const SzHistory<T>& history, T value, const LossOptions& options) {
  std::uint32_t best = 0;
  double least_error = has_error_bound(options) && std::isfinite(value) ? allowed_error(options, value) : -1;
  for (std::uint32_t choice = 1; choice <= static_cast<std::uint32_t>(options.sz_predictors); ++choice) {
    const T prediction = history.predict(choice);
    // Machines differ in the NaN that a sum gives.
    if (std::isnan(prediction) && choice > 2) continue;
    if (load_unaligned<WordOf<T>>(&prediction) == load_unaligned<WordOf<T>>(&value)) return choice;
    if (const double error = std::abs(static_cast<double>(prediction) - value); error <= least_error) {
      least_error = error;
      best = choice;
    }
  }
  return best;
}

template <class T>
void encode_parts(const T* numbers, std::int64_t count, int parts, const LossOptions& options, BitWriter& bits) {
  SzHistory<T> histories[2];
  for (std::int64_t i = 0; i < count * parts; ++i) {
    SzHistory<T>& history = histories[i & (parts - 1)];
    const auto value = load_unaligned<T>(numbers + i);
    const std::uint32_t choice = best_predictor(history, value, options);
    bits.put(choice, bit_width(options.sz_predictors));
    if (choice == 0) bits.put(load_unaligned<WordOf<T>>(&value), 8 * sizeof(T));
    history.push(choice, choice == 0 ? value : history.predict(choice));
  }
}

}  // namespace

void sz_encode(ScalarKind scalar, const void* values, std::int64_t count, const LossOptions& options, ByteWriter& out) {
  BitWriter bits(out);
  bits.put(options.sz_predictors, 8);
  with_scalar(scalar, [&](auto zero) {
    using Scalar = decltype(zero);
    encode_parts(static_cast<const Real<Scalar>*>(values), count, parts_of<Scalar>, options, bits);
  });
  bits.finish();
}

}  // namespace pyknos::detail
