#pragma once

#include <pyknos/trilinos/detail/compatibility.hpp>

#include <optional>

namespace pyknos::detail {

/// A multivector that is allocated again only when the number of vectors changes.
template <class MultiVector>
class Buffer {
 public:
  MultiVector& get(const Teuchos::RCP<const typename MultiVector::map_type>& map, std::size_t vectors) {
    if (!held_ || held_->getNumVectors() != vectors) held_.emplace(map, vectors);
    return *held_;
  }

 private:
  std::optional<MultiVector> held_;
};

template <class MultiVector>
Operand operand(const MultiVector& x, const typename MultiVector::map_type& expected) {
  return {x.getLocalLength(), local_size(expected), x.getNumVectors()};
}

/// A factor of zero overwrites, NaN included.
template <class MultiVector, class Scalar>
void scale_or_clear(MultiVector& y, Scalar factor) {
  if (factor == Scalar(0)) return y.putScalar(factor);
  if (factor != Scalar(1)) y.scale(factor);
}

/// y = alpha * z + beta * y, where a beta of zero overwrites.
template <class MultiVector, class Scalar>
void scale_into(MultiVector& y, Scalar alpha, const MultiVector& z, Scalar beta) {
  if (beta != Scalar(0)) return y.update(alpha, z, beta);
  Tpetra::deep_copy(y, z);
  scale_or_clear(y, alpha);
}

/// Two multivectors may be views of one, so it takes their data to tell.
template <class MultiVector>
bool share_memory(const MultiVector& x, const MultiVector& y) {
  const auto a = x.getLocalViewDevice(Tpetra::Access::ReadOnly);
  const auto b = y.getLocalViewDevice(Tpetra::Access::ReadOnly);
  return std::less<>()(a.data(), b.data() + b.span()) && std::less<>()(b.data(), a.data() + a.span());
}

}  // namespace pyknos::detail
