/// The distributed product. Tpetra moves the vectors, with the original matrix's own plans:
///
///   A x:    domain map --import--> column map --spmv--> row map    --export--> range map
///   A^T x:  range map  --import--> row map    --spmv--> column map --export--> domain map
///
/// Where the column map allows it, an OverlappedProduct takes the first two steps of A x at once.
#pragma once

#include <pyknos/trilinos/detail/distributed.hpp>
#include <pyknos/trilinos/detail/multivectors.hpp>

namespace pyknos::detail {

template <class Matrix>
class Multiplier {
  using MultiVector = typename Matrix::MultiVector;
  using Scalar = typename MultiVector::scalar_type;
  using Value = typename Matrix::Value;

 public:
  /// The caller has checked the vectors.
  void apply(const Matrix& a, const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, Scalar alpha, Scalar beta) {
    const Side domain{a.domain_map, a.column_map, domain_};
    const Side range{a.range_map, a.row_map, range_};
    if (mode == Teuchos::NO_TRANS) {
      run(a, "N", alpha, domain, a.importer.get(), x, beta, range, a.exporter.get(), y);
    } else {
      run(a, mode == Teuchos::TRANS ? "T" : "H", alpha, range, a.exporter.get(), x, beta, domain, a.importer.get(), y);
    }
  }

 private:
  struct Buffers {
    Buffer<MultiVector> input, output, inner;
  };

  /// The user's vectors are on the outer map, and those of the local product on the inner one.
  struct Side {
    const Teuchos::RCP<const typename Matrix::Map>& outer;
    const Teuchos::RCP<const typename Matrix::Map>& inner;
    Buffers& buffers;
  };

  template <class Gather, class Scatter>
  static void run(const Matrix& a, const char* mode, Scalar alpha, const Side& from, const Gather* gather,
                  const MultiVector& x, Scalar beta, const Side& to, const Scatter* scatter, MultiVector& y) {
    if (alpha == Scalar(0)) return scale_or_clear(y, beta);
    const std::size_t vectors = x.getNumVectors();

    // The ranks' results for a replicated y are summed, and that must count beta y only once.
    const bool replicated = is_replicated(*y.getMap());
    if (replicated && a.comm().getRank() > 0) beta = Scalar(0);

    MultiVector& out = y.isConstantStride() ? y : to.buffers.output.get(to.outer, vectors);
    if (&out != &y && beta != Scalar(0)) Tpetra::deep_copy(out, y);

    const bool overlaps = *mode == 'N' && a.overlapped;
    const MultiVector* in = &x;
    if (gather != nullptr && !overlaps) {
      MultiVector& copy = from.buffers.inner.get(from.inner, vectors);
      copy.doImport(x, *gather, Tpetra::INSERT);
      in = &copy;
    } else if (!x.isConstantStride() || share_memory(x, out)) {
      MultiVector& copy = from.buffers.input.get(from.outer, vectors);
      Tpetra::deep_copy(copy, x);
      in = &copy;
    }

    const auto multiply = [&](Scalar kept, MultiVector& result) {
      const auto source = for_reading(*in);
      const auto target = for_writing(result);
      overlaps ? a.overlapped->apply(Value(alpha), source, Value(kept), target)
               : pyknos::spmv(mode, Value(alpha), a.local, source, Value(kept), target);
    };
    if (scatter == nullptr) {
      multiply(beta, out);
    } else {
      MultiVector& sums = to.buffers.inner.get(to.inner, vectors);
      multiply(Scalar(0), sums);
      scale_or_clear(out, beta);
      out.doExport(sums, *scatter, Tpetra::ADD_ASSIGN);  // ADD would overwrite the entries that stay on their rank.
    }
    if (replicated) out.reduce();
    if (&out != &y) Tpetra::deep_copy(y, out);
  }

  Buffers domain_, range_;
};

}  // namespace pyknos::detail
