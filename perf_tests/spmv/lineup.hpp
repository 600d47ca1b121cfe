/// From the names of the command line to contenders.
#pragma once

#include "baselines.hpp"
#include "compressed.hpp"
#include "multivector.hpp"
#include "peers/hints.hpp"

#include <algorithm>

namespace pyknos::bench {

template <class Scalar, class Space>
class Lineup {
 public:
  using Entrant = Contender<Scalar, Space>;

  /// It serves one matrix. A name is that of a contender or of a group. Throws Error if it is neither.
  Lineup(const std::vector<std::string>& names, const Operation& operation) : operation_(operation) {
    if constexpr (!is_complex) {
      for (const Entrant& baseline : Baselines<Space>::formats()) {
        const bool plain = !operation.transpose && operation.vectors == 1;
        baselines_.push_back(plain ? baseline : refusing(baseline.name, "it only multiplies one vector, untransposed"));
      }
    }
    add_peers();
    for (const std::string& name : names) choose(name);
  }

  const std::vector<Entrant>& contenders() const { return chosen_; }

  bool is_peer(const std::string& name) const { return find(peers_, name) != nullptr; }
  const char* kind(const std::string& name) const {
    return is_peer(name) ? "peer" : find(baselines_, name) != nullptr ? "baseline" : "pyknos";
  }

  std::vector<Entrant> schedules() const {
    if constexpr (is_complex) {
      if (operation_.vectors > 1) detail::fail("--vectors needs a real matrix");
      return kokkos_kernels<Scalar, Space>(operation_.mode());
    } else {
      if (operation_.vectors == 1) return Baselines<Space>::schedules(operation_.mode());
#ifdef PYKNOS_BENCHMARK_EXTRAS
      if constexpr (std::is_same_v<Space, Kokkos::DefaultExecutionSpace>) return {kokkos_kernels_rank_2(operation_)};
#endif
      detail::fail("--vectors needs the default execution space, and a build with PYKNOS_BENCHMARK_EXTRAS");
    }
  }

 private:
  using Values = Vector<Scalar, Space>;
  using MakePeer = Peer (*)(const RawCrs&, const Hints&, const Operation&);
  static constexpr bool is_complex = detail::is_complex<Scalar>;

  static const Entrant* find(const std::vector<Entrant>& list, const std::string& name) {
    const auto found = std::find_if(list.begin(), list.end(), [&](const Entrant& e) { return e.name == name; });
    return found == list.end() ? nullptr : &*found;
  }

  static Entrant refusing(const std::string& name, const char* reason) {
    return {name, [reason](const Crs<Scalar, Space>& /*a*/) -> Prepared<Scalar, Space> { throw Error(reason); }};
  }

  void choose(const std::string& name) {
    if (name == "formats") {
      for (const std::string& format : detail::format_names()) choose(format);
    } else if (name == "baselines" || name == "peers") {
      for (const Entrant& member : name == "peers" ? peers_ : baselines_) choose(member.name);
    } else if (find(chosen_, name) == nullptr) {
      const Entrant* other = find(is_peer(name) ? peers_ : baselines_, name);
      chosen_.push_back(other != nullptr ? *other : format(name));
    }
  }

  Entrant format(const std::string& name) const {
    for (const char* peer : {"mkl", "librsb", "eigen", "cusparse"}) {
      if (name.substr(0, name.find('-')) == peer)
        return refusing(name, "this build does not have it for this execution space");
    }
    const std::size_t slash = name.find('/');
    Options options = parse_format(name.substr(0, slash));
    options.bro.reorder = slash != std::string::npos;
    if (options.bro.reorder && name.substr(slash) != "/reorder")
      detail::fail("only /reorder may follow a format: ", name);
    return compressed_on<Scalar, Space>(name, options,
                                        [operation = operation_](const auto& matrix, const Values& x, const Values& y) {
                                          const auto multiply = [&](const auto& in, const auto& out) {
                                            pyknos::spmv(operation.mode(), 1.0, matrix, in, 0.0, out);
                                          };
                                          if constexpr (!is_complex) {
                                            if (operation.vectors > 1) return as_rank_2(operation, x, y, multiply);
                                          }
                                          multiply(x, y);
                                        });
  }

  static RawCrs raw(const Crs<Scalar, Space>& a) {
    return {a.numRows(),
            a.numCols(),
            a.nnz(),
            const_cast<int*>(a.graph.row_map.data()),
            a.graph.entries.data(),
            reinterpret_cast<double*>(a.values.data()),
            is_complex};
  }

  /// What a matrix becomes if its lower half is taken from its upper one, which may differ from it by rounding.
  static Crs<Scalar, Space> mirrored(const Crs<Scalar, Space>& a, Symmetry symmetry) {
    const std::vector<double> values = mirrored_values(raw(a), symmetry);
    Crs<Scalar, Space> result = a;
    result.values = decltype(a.values)("pyknos::bench::mirrored", a.values.size());
    std::copy(values.begin(), values.end(), raw(result).values);
    return result;
  }

  /// The name's ending says which hints the peer gets: -symmetric, -bsr or neither. It refuses a matrix without them.
  void add_peer(const std::string& name, MakePeer make) {
    const bool wants_symmetry = name.find("-symmetric") != std::string::npos;
    const bool wants_blocks = name.find("-bsr") != std::string::npos;
    const auto prepare = [=, found = hints_, operation = operation_](const Crs<Scalar, Space>& a) {
      if (!*found && (wants_symmetry || wants_blocks)) *found = find_hints(raw(a));
      const Hints hints{wants_symmetry ? (*found)->symmetry : Symmetry::none, wants_blocks ? (*found)->block_size : 1};
      if (wants_symmetry && hints.symmetry == Symmetry::none) throw Error("the matrix is not symmetric");
      if (wants_blocks && hints.block_size == 1) throw Error("the matrix has no blocks");
      const Peer peer = make(raw(a), hints, operation);
      Prepared<Scalar, Space> prepared{
          peer.version, peer.bytes > 0 ? peer.bytes : bytes_of(a), [peer](const Values& x, const Values& y) {
            peer.multiply(reinterpret_cast<const double*>(x.data()), reinterpret_cast<double*>(y.data()));
          }};
      if (wants_symmetry) prepared.after_loss = [a, hints] { return mirrored(a, hints.symmetry); };
      return prepared;
    };
    peers_.push_back({name, prepare});
  }

  /// Those for CPUs take their threads from OpenMP, so they would not be fair in another space.
  void add_peers() {
    [[maybe_unused]] const std::string space = Space::name();
#ifdef PYKNOS_HAS_MKL
    for (const char* name : {"mkl", "mkl-symmetric", "mkl-bsr", "mkl-bsr-symmetric"}) {
      if (space == "OpenMP") add_peer(name, mkl);
    }
#endif
#ifdef PYKNOS_HAS_RSB
    for (const char* name : {"librsb", "librsb-symmetric"}) {
      if (space == "OpenMP") add_peer(name, librsb);
    }
#endif
#ifdef PYKNOS_HAS_EIGEN
    if (space == "OpenMP") add_peer("eigen", eigen);
#endif
#ifdef PYKNOS_HAS_CUSPARSE
    if (space == "Cuda" && !is_complex) add_peer("cusparse", cusparse);
#endif
  }

  Operation operation_;
  std::shared_ptr<std::optional<Hints>> hints_ = std::make_shared<std::optional<Hints>>();  ///< Found on first use.
  std::vector<Entrant> baselines_, peers_, chosen_;
};

}  // namespace pyknos::bench
