/// The linear combinations and inner products that GMRES and BiCGStab are made of, and their loops for a CPU.
#pragma once

#include <pyknos/core/detail/numbers/complex.hpp>

#include <algorithm>
#include <array>
#include <complex>

namespace pyknos::detail {

/// A scalar of a Krylov method. Its imaginary part is zero in a real solve.
using Coefficient = std::complex<double>;

struct Term {
  const void* vector;  ///< Of stride 1.
  Coefficient factor = 1;
};

/// Some terms, which the caller keeps.
struct TermList {
  const Term* terms = nullptr;
  int count = 0;
};

/// Three steps on a vector w, each of which may be left out, and then the norm of w:
///
///   w = beta * w + the sum of the terms                    If beta is 0, w need not be finite.
///   copy = w * copy_scale, rounded to single precision     Then w takes the rounded values too.
///   (v, w) for each vector v of dot_with                   The factors of this list are not used.
struct Combination {
  const char* label;
  void* w;
  Coefficient beta = 1;
  TermList terms{}, dot_with{};
  bool lists_are_single = false;  ///< Whether the vectors of both lists are in single precision.
  void* copy = nullptr;
  double copy_scale = 1;  ///< A power of two.
};

/// The type in which a combination computes.
template <class T>
using InDouble = std::conditional_t<is_complex<T>, Complex<double>, double>;

template <class T>
InDouble<T> in_double(Coefficient coefficient) {
  if constexpr (is_complex<T>) {
    return {coefficient.real(), coefficient.imag()};
  } else {
    return coefficient.real();
  }
}

/// Rounds an element of w, and returns that of the copy.
template <class T>
PYKNOS_INLINE Narrow<T> round_to_single(T& w, double scale, double inverse_scale) {
  const auto rounded = widen<Narrow<T>>(scale * widen<InDouble<T>>(w));
  w = widen<T>(inverse_scale * widen<InDouble<T>>(rounded));
  return rounded;
}

using DoublePair = double __attribute__((vector_size(16)));

/// A combination on the elements from `begin` to `end`, few enough for w to stay in cache. Each vector of the lists is
/// read once, together with up to three others.
template <class T, class Listed>
class CombinationBlock {
 public:
  CombinationBlock(const Combination& combination, std::int64_t begin, std::int64_t end)
      : all_(combination), begin_(begin), size_(end - begin), w_(static_cast<T*>(combination.w) + begin) {}

  /// Writes the block's part of each inner product to `sums`, and after them that of the squared norm.
  void run(Coefficient* sums) const {
    if (all_.beta == 0.0) std::fill_n(w_, size_, T(0));
    if (all_.terms.count == 0 && all_.beta != 1.0) add<0>(0);
    in_groups(all_.terms.count, [&](int first, auto width) { add<decltype(width)::value>(first); });
    if (all_.copy != nullptr) round();
    in_groups(all_.dot_with.count, [&](int first, auto width) { dot<decltype(width)::value>(first, sums + first); });
    const auto* parts = reinterpret_cast<const Real<T>*>(w_);
    inner_products<1>(&parts, parts, size_ * parts_of<T>, sums + all_.dot_with.count);
  }

 private:
  using Sum = InDouble<T>;

  template <class F>
  static void in_groups(int count, const F& f) {
    int first = 0;
    for (; first + 4 <= count; first += 4) f(first, Constant<4>());
    if (count - first == 3) f(first, Constant<3>());
    if (count - first == 2) f(first, Constant<2>());
    if (count - first == 1) f(first, Constant<1>());
  }

  const Listed* block_of(const TermList& list, int k) const {
    return static_cast<const Listed*>(list.terms[k].vector) + begin_;
  }

  template <int Width>
  void add(int first) const {
    const Sum beta = in_double<T>(first == 0 ? all_.beta : 1);
    std::array<const Listed*, Width> terms{};
    std::array<Sum, Width> factors{};
    for (int k = 0; k < Width; ++k) {
      terms[k] = block_of(all_.terms, first + k);
      factors[k] = in_double<T>(all_.terms.terms[first + k].factor);
    }
    T* __restrict w = w_;
    for (std::int64_t i = 0, size = size_; i < size; ++i) {
      Sum sum = beta * widen<Sum>(w[i]);
      for (int k = 0; k < Width; ++k) sum += factors[k] * widen<Sum>(terms[k][i]);
      w[i] = widen<T>(sum);
    }
  }

  void round() const {
    Narrow<T>* __restrict copy = static_cast<Narrow<T>*>(all_.copy) + begin_;
    const double scale = all_.copy_scale, inverse_scale = 1 / scale;
    for (std::int64_t i = 0, size = size_; i < size; ++i) copy[i] = round_to_single(w_[i], scale, inverse_scale);
  }

  template <int Width>
  void dot(int first, Coefficient* sums) const {
    const Listed* vectors[Width];
    for (int k = 0; k < Width; ++k) vectors[k] = block_of(all_.dot_with, first + k);
    inner_products<Width>(vectors, w_, size_, sums);
  }

  /// Compilers may not vectorise a sum by themselves, so this one goes in pairs of doubles. A pair is one complex
  /// number, or two real ones. Each product has two sums, which for complex numbers give its real and its imaginary
  /// part.
  template <int Width, class V, class W>
  PYKNOS_KERNEL static void inner_products(const V* const* vectors, const W* w, std::int64_t size, Coefficient* sums) {
    constexpr int step = is_complex<W> ? 1 : 4;
    DoublePair one[Width] = {}, other[Width] = {};
    const std::int64_t whole = size - size % step;
    for (std::int64_t i = 0; i < whole; i += step) {
      const DoublePair first = pair_at(w + i);
      const DoublePair second = is_complex<W> ? DoublePair{first[1], -first[0]} : pair_at(w + i + step / 2);
      repeat<Width>(Constant<Width>(), [&](int k) {
        one[k] += pair_at(vectors[k] + i) * first;
        other[k] += pair_at(vectors[k] + i + step / 2) * second;
      });
    }
    repeat<Width>(Constant<Width>(), [&](int k) { sums[k] = {one[k][0] + one[k][1], other[k][0] + other[k][1]}; });
    if constexpr (!is_complex<W>) {
      for (int k = 0; k < Width; ++k) {
        sums[k] = sums[k].real() + sums[k].imag();
        for (int i = 0; i < size % step; ++i) sums[k] += double{vectors[k][whole + i]} * w[whole + i];
      }
    }
  }

  template <class U>
  static DoublePair pair_at(const U* elements) {
    const auto* parts = reinterpret_cast<const Real<U>*>(elements);
    return DoublePair{parts[0], parts[1]};
  }

  const Combination& all_;
  std::int64_t begin_, size_;
  T* w_;
};

}  // namespace pyknos::detail
