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

/// The device's View of a multivector.
template <class MultiVector>
auto for_reading(const MultiVector& x) {
  return x.getLocalViewDevice(Tpetra::Access::ReadOnly);
}

template <class MultiVector>
auto for_writing(MultiVector& x) {
  return x.getLocalViewDevice(Tpetra::Access::ReadWrite);
}

/// Throws unless x and y suit these maps and each other. checks.hpp explains `collective`.
template <class MultiVector, class Map>
void check_vectors(const char* caller, bool collective, const MultiVector& x, const Map& of_x, const MultiVector& y,
                   const Map& of_y) {
  check_operands(caller, *of_x.getComm(), collective, {x.getLocalLength(), local_size(of_x), x.getNumVectors()},
                 {y.getLocalLength(), local_size(of_y), y.getNumVectors()});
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

/// Checks the arguments of a preconditioner's `apply`. Returns false if alpha is zero, and has then scaled y.
template <class Operator, class MultiVector, class Scalar>
bool begin_apply(const char* caller, const Operator& op, bool collective, const MultiVector& x, MultiVector& y,
                 Teuchos::ETransp mode, Scalar alpha, Scalar beta) {
  if (mode != Teuchos::NO_TRANS) fail(caller, ": there is no transposed mode");
  check_vectors(caller, collective, x, *op.getDomainMap(), y, *op.getRangeMap());
  if (alpha == Scalar(0)) scale_or_clear(y, beta);
  return alpha != Scalar(0);
}

/// Two multivectors may be views of one, so it takes their data to tell.
template <class MultiVector>
bool share_memory(const MultiVector& x, const MultiVector& y) {
  const auto a = for_reading(x), b = for_reading(y);
  return std::less<>()(a.data(), b.data() + b.span()) && std::less<>()(b.data(), a.data() + a.span());
}

}  // namespace pyknos::detail
