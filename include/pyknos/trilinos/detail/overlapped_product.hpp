#pragma once

#include <pyknos/matrix/detail/update/rebuild.hpp>
#include <pyknos/solvers/detail/vectors/vector_of.hpp>
#include <pyknos/trilinos/detail/edge.hpp>
#include <pyknos/trilinos/detail/halo.hpp>

namespace pyknos::detail {

/// y = alpha A x + beta y while the ghosts of x are on their way, for a matrix whose columns are the rank's own and
/// then the ghosts. The whole local matrix stays as it is, and this adds copies of its blocks (see edge.hpp) where they
/// are small:
///
///   nothing        copy x, wait, multiply the whole matrix
///   edge           copy x, multiply the whole matrix with zeros for the ghosts, wait, add the edge
///   own and edge   multiply the own block by x where it lies, wait, add the edge
template <class Local>
class OverlappedProduct {
  using T = typename Local::value_type;
  using Device = typename Local::device_type;

 public:
  /// `input` is what the local matrix was compressed from.
  template <class Import>
  OverlappedProduct(const Local& whole, const CrsInput& input, const Import& plan)
      : whole_(whole), halo_(&plan), own_columns_(input.cols - halo_.size()) {
    const Options& options = Access::storage(whole).options;
    if (!may_lose(options.values, options.loss)) edge_rows_ = edge_rows(input, own_columns_, /*rarity=*/32);
    rows_on_device_ = to_device<std::int64_t, Device>("pyknos::edge", edge_rows_);
    // Then copying x costs more than reading the matrix does. Without its ghosts, a stencil is also more regular. Some
    // dozens of products repay the second compression.
    copies_own_block_ =
        !edge_rows_.empty() && whole.bytes() < sizeof(T) * own_columns_ && options.multiplications.value_or(64) >= 64;
    prepare_update(input)();
  }

  /// Prepares new blocks, and returns the function that takes them. The whole matrix must be updated first.
  std::function<void()> prepare_update(const CrsInput& input) {
    if (edge_rows_.empty()) return [] {};
    const Format format = copies_own_block_ ? usual_format(ValueCoding::plain, /*for_gpu=*/false) : Format::csr;
    const auto edge = build<Local>(block_of(input, own_columns_, input.cols, edge_rows_), {format});
    Local own;
    if (copies_own_block_) own = build<Local>(block_of(input, 0, own_columns_), Access::storage(whole_).options);
    return [this, edge, own] {
      edge_ = edge;
      own_ = own;
      revision_ = Access::storage(whole_).revision;
    };
  }

  template <class X, class Y>
  void apply(T alpha, const X& x, T beta, const Y& y) {
    const auto& storage = Access::storage(whole_);
    if (!edge_rows_.empty() && revision_ != storage.revision)  // The user has updated the local matrix directly.
      prepare_update(expanded(HostEncoding(storage), storage.collect))();
    halo_.begin(vectors_of<const T>(x));
    if (copies_own_block_) {
      pyknos::spmv("N", alpha, own_, x, beta, y);
    } else {
      resize(columns_, whole_.numCols(), x.extent(1));
      const std::pair<std::int64_t, std::int64_t> own(0, own_columns_);
      for (std::size_t k = 0; k < x.extent(1); ++k)
        Kokkos::deep_copy(Kokkos::subview(columns_, own, k), Kokkos::subview(x, Kokkos::ALL, k));
      if (edge_rows_.empty()) halo_.end(vectors_of<T>(columns_).from(own_columns_, 0));
      pyknos::spmv("N", alpha, whole_, columns_, beta, y);
    }
    if (edge_rows_.empty()) return;
    const Vectors<const T> ghosts = halo_.end();
    resize(products_, edge_rows_.size(), ghosts.count);
    pyknos::spmv("N", alpha, edge_,
                 Kokkos::View<const T**, Kokkos::LayoutRight, Device>(ghosts.data, ghosts.length, ghosts.count), 0,
                 products_);
    Kokkos::parallel_for(kernel_name("pyknos::add_edge"), over<Local>(edge_rows_.size()),
                         AddEdge<T>{vectors_of<T>(y), vectors_of<const T>(products_), rows_on_device_.data()});
  }

 private:
  using Columns = Kokkos::View<T**, Kokkos::LayoutLeft, Device>;

  /// New elements are zero.
  static void resize(Columns& view, std::size_t rows, std::size_t vectors) {
    if (view.extent(0) != rows || view.extent(1) != vectors) view = Columns("pyknos::product", rows, vectors);
  }

  Local whole_, own_, edge_;
  Halo<T, Device> halo_;
  std::int64_t own_columns_;
  std::vector<std::int64_t> edge_rows_;
  Kokkos::View<std::int64_t*, Device> rows_on_device_;
  bool copies_own_block_ = false;
  std::uint64_t revision_ = 0;  ///< The revision of the whole matrix that the blocks are copies of.
  Columns columns_, products_;
};

}  // namespace pyknos::detail
