/// How a product is laid onto a GPU. A format's descriptor picks one of four ways:
///
///   passes of lanes     a thread takes a row, or a share of a long one     lane_kernels.hpp
///   shared strips       a team takes a chunk, and deals out its strips     strip_kernels.hpp
///   whole chunks        a thread takes a chunk                             strip_kernels.hpp
///   its own product     a team scatters the entries of a chunk             strip_kernels.hpp
///
/// The kernels use nothing but Kokkos, so they run on host back ends too, which is one way in which they are tested.
#pragma once

#include <pyknos/formats/detail/stretches.hpp>
#include <pyknos/matrix/detail/device/lane_kernels.hpp>
#include <pyknos/matrix/detail/device/strip_kernels.hpp>
#include <pyknos/matrix/detail/scale.hpp>
#include <pyknos/matrix/detail/storage.hpp>

namespace pyknos::detail {

/// The launches of one product.
template <class ExecutionSpace>
class DeviceProduct {
 public:
  /// Calls launch(product). Whatever memory that needs is there before y is touched.
  template <class Launch>
  static void run(const char* label, const ExecutionSpace& space, const Contents& contents, const Launch& launch) {
    HostWorkList on_host;  // A matrix in host memory has no list, so a test that multiplies it this way makes one.
    if constexpr (runs_on_host<ExecutionSpace>) on_host = contents.list_work(contents.encoding);
    const WorkList& list = runs_on_host<ExecutionSpace> ? on_host : contents.work;
    if (list.cut_rows.bytes == 0) return launch(DeviceProduct(label, space, contents.encoding, list, nullptr));
    contents.workspace->use([&](Workspace& workspace) {
      void* pieces = room_for_pieces<typename ExecutionSpace::memory_space>(space, contents.encoding, list, workspace);
      launch(DeviceProduct(label, space, contents.encoding, list, pieces));
    });
  }

  template <class Pass, class Input, class Output>
  void multiply_lanes(const Input& x, const Output& output) const {
    const Pass pass(matrix_, list_);
    const auto multiply = [&](typename Input::Sums* pieces) {
      launch_teams(label_, space_, pass.teams, MultiplyLanes<Pass, Input, Output>{pass, x, output, pieces});
    };
    has_pieces<Pass> ? joining_pieces<typename Input::Sums>(output, multiply) : multiply(nullptr);
  }

  template <class Codecs, class Scalar, class Product>
  void apply(bool transpose, const Product& product) const {
    if constexpr (!std::is_void_v<Codecs>) {
      by_chunks<Rows<Codecs>, Scalar>(transpose, product);
    } else {
      with_format(matrix_.format,
                  [&](auto described) { this->template apply_as<decltype(described), Scalar>(transpose, product); });
    }
  }

 private:
  DeviceProduct(const char* label, const ExecutionSpace& space, const Encoding& matrix, const WorkList& list,
                void* pieces)
      : label_(label), space_(space), matrix_(matrix), list_(list), pieces_(pieces) {}

  template <class Described, class Scalar, class Product>
  void apply_as(bool transpose, const Product& product) const {
    if constexpr (!has_strips<Described>) {
      scale_output(space_, product);
      launch_teams(label_, space_, matrix_.chunks,
                   ScatterEntries<typename Described::OwnProduct, Scalar, Product>{{}, matrix_, product, transpose});
    } else if constexpr (Described::always_has_passes) {
      by_lanes<Described, Scalar>(transpose, product);
    } else {
      if constexpr (has_first_pass<Described> || has_stretches<Described>) {
        if (list_.has_passes) return by_lanes<Described, Scalar>(transpose, product);
      }
      if constexpr (std::is_void_v<typename Described::TeamDecoder>) {
        Described::with_decoder(
            matrix_, [&](auto decoder) { this->template by_chunks<decltype(decoder), Scalar>(transpose, product); });
      } else {
        by_strips<typename Described::TeamDecoder, Scalar>(transpose, product, Described::as_stored(matrix_));
      }
    }
  }

  template <class Described, class Scalar, class Product>
  void by_lanes(bool transpose, const Product& product) const {
    using First = typename Described::template FirstPass<Scalar>;
    if (transpose) {
      scale_output(space_, product);
      if constexpr (has_first_pass<Described>) scatter_lanes(First(matrix_, list_), product);
      if constexpr (has_stretches<Described>) scatter_lanes(StretchPass<Scalar>(matrix_, list_), product);
      return;
    }
    const auto multiply = [&](const auto& x, auto output) {
      if constexpr (has_first_pass<Described>) {
        this->template multiply_lanes<First>(x, output);
        output = output.then_adding();
      }
      if constexpr (has_stretches<Described>) this->template multiply_lanes<StretchPass<Scalar>>(x, output);
    };
    for (std::int64_t k = 0; k < product.y.count; k += vectors_at_once) {
      k + 1 == product.y.count ? multiply(input_from<1>(k, product), output_from(k, product))
                               : multiply(input_from<vectors_at_once>(k, product), output_from(k, product));
    }
  }

  template <class Pass, class Product>
  void scatter_lanes(const Pass& pass, const Product& product) const {
    launch_threads(label_, space_, pass.teams * max_team_lanes, ScatterLanes<Pass, Product>{pass, product});
  }

  template <class Decoder, class Scalar, class Sum, class X, class Y>
  void by_strips(bool transpose, const Product<Sum, X, Y>& product, const Encoding& stored) const {
    if (transpose) {
      scale_output(space_, product);
      return launch_teams(label_, space_, matrix_.chunks,
                          ScatterStrips<Decoder, Scalar, Product<Sum, X, Y>>{{}, stored, product});
    }
    for (std::int64_t k = 0; k < product.y.count; ++k) {
      joining_pieces<RowSums<Sum, 1>>(output_from(k, product), [&](RowSums<Sum, 1>* pieces) {
        launch_teams(label_, space_, matrix_.chunks,
                     MultiplyStrips<Decoder, Scalar, Sum, X, Y>{
                         {}, stored, product.x[k], product.conjugate, output_from(k, product), pieces});
      });
    }
  }

  /// Decoding costs so much here that one vector may as well take the kernel for several.
  template <class Decoder, class Scalar, class Sum, class X, class Y>
  void by_chunks(bool transpose, const Product<Sum, X, Y>& product) const {
    scale_output(space_, product);
    if (transpose)
      return launch_threads(label_, space_, matrix_.chunks,
                            ScatterChunk<Decoder, Scalar, Product<Sum, X, Y>>{matrix_, product});
    using Input = Gather<Sum, X, vectors_at_once>;
    for (std::int64_t k = 0; k < product.y.count; k += vectors_at_once) {
      const StoreScaled<Sum, Y> output = output_from(k, product).then_adding();
      joining_pieces<typename Input::Sums>(output, [&](typename Input::Sums* pieces) {
        launch_threads(label_, space_, matrix_.chunks,
                       MultiplyChunk<Decoder, Scalar, Input, StoreScaled<Sum, Y>>{
                           matrix_, input_from<vectors_at_once>(k, product), output, pieces});
      });
    }
  }

  template <int Width, class Sum, class X, class Y>
  static Gather<Sum, X, Width> input_from(std::int64_t k, const Product<Sum, X, Y>& product) {
    return {product.x.from(0, k), product.conjugate};
  }

  template <class Sum, class X, class Y>
  static StoreScaled<Sum, Y> output_from(std::int64_t k, const Product<Sum, X, Y>& product) {
    return {product.scaling(), product.y.from(0, k)};
  }

  /// Calls multiply(pieces), and then outputs the rows that are cut.
  template <class Sums, class Output, class Multiply>
  void joining_pieces(const Output& output, const Multiply& multiply) const {
    auto* const pieces = static_cast<Sums*>(pieces_);
    multiply(pieces);
    launch_threads("pyknos::spmv::join", space_, WorkList::count<CutRow>(list_.cut_rows),
                   JoinPieces<Sums, Output>{list_.at<CutRow>(list_.cut_rows), pieces, output});
  }

  const char* label_;
  const ExecutionSpace& space_;
  const Encoding& matrix_;
  const WorkList& list_;
  void* pieces_;
};

struct TeamMapping {
  template <class Codecs, class Scalar, class ExecutionSpace, class Product>
  static void apply(const ExecutionSpace& space, const Contents& contents, bool transpose, const Product& product) {
    if (contents.encoding.value_coding == ValueCoding::zfp && !runs_on_host<ExecutionSpace>)
      fail("pyknos::spmv: ZFP values cannot be read on a GPU");
    DeviceProduct<ExecutionSpace>::run(
        transpose ? "pyknos::spmv::transposed" : "pyknos::spmv", space, contents,
        [&](const auto& launches) { launches.template apply<Codecs, Scalar>(transpose, product); });
  }
};

}  // namespace pyknos::detail
