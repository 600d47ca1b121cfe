/// From the names of the command line to contenders.
#pragma once

#include "baselines.hpp"
#include "compressed.hpp"
#include "multivector.hpp"
#include "peers/peer.hpp"

#include <algorithm>

namespace pyknos::bench {

template <class Space>
class Lineup {
 public:
  using Entrant = Contender<double, Space>;

  /// A name is that of a contender or of a group. Throws Error if it is neither.
  Lineup(const std::vector<std::string>& names, const Operation& operation) : operation_(operation) {
    for (const Entrant& baseline : Baselines<Space>::formats()) {
      const bool plain = !operation.transpose && operation.vectors == 1;
      baselines_.push_back(plain ? baseline : refusing(baseline.name, "it only multiplies one vector, untransposed"));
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
    if (operation_.vectors == 1) return Baselines<Space>::schedules(operation_.mode());
#ifdef PYKNOS_BENCHMARK_EXTRAS
    if constexpr (std::is_same_v<Space, Kokkos::DefaultExecutionSpace>) return {kokkos_kernels_rank_2(operation_)};
#endif
    detail::fail("--vectors needs the default execution space, and a build with PYKNOS_BENCHMARK_EXTRAS");
  }

 private:
  using Values = Vector<double, Space>;

  static const Entrant* find(const std::vector<Entrant>& list, const std::string& name) {
    const auto found = std::find_if(list.begin(), list.end(), [&](const Entrant& e) { return e.name == name; });
    return found == list.end() ? nullptr : &*found;
  }

  static Entrant refusing(const std::string& name, const char* reason) {
    return {name, [reason](const Crs<double, Space>& /*a*/) -> Prepared<double, Space> { throw Error(reason); }};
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
      if (name == peer) return refusing(name, "this build does not have it for this execution space");
    }
    const std::size_t slash = name.find('/');
    Options options = parse_format(name.substr(0, slash));
    options.bro.reorder = slash != std::string::npos;
    if (options.bro.reorder && name.substr(slash) != "/reorder")
      detail::fail("only /reorder may follow a format: ", name);
    return compressed_on<double, Space>(
        name, options, [operation = operation_](const auto& matrix, const Values& x, const Values& y) {
          const auto multiply = [&](const auto& in, const auto& out) {
            pyknos::spmv(operation.mode(), 1.0, matrix, in, 0.0, out);
          };
          operation.vectors == 1 ? multiply(x, y) : as_rank_2(operation, x, y, multiply);
        });
  }

  void add_peer(const char* name, Peer (*make)(const RawCrs&, const Operation&)) {
    peers_.push_back({name, [name, make, operation = operation_](const Crs<double, Space>& a) {
                        const Peer peer =
                            make({a.numRows(), a.numCols(), a.nnz(), const_cast<int*>(a.graph.row_map.data()),
                                  a.graph.entries.data(), a.values.data()},
                                 operation);
                        return Prepared<double, Space>{
                            name, peer.bytes > 0 ? peer.bytes : bytes_of(a),
                            [peer](const Values& x, const Values& y) { peer.multiply(x.data(), y.data()); }};
                      }});
  }

  /// Those for CPUs take their threads from OpenMP, so they would not be fair in another space.
  void add_peers() {
    [[maybe_unused]] const std::string space = Space::name();
#ifdef PYKNOS_HAS_MKL
    if (space == "OpenMP") add_peer("mkl", mkl);
#endif
#ifdef PYKNOS_HAS_RSB
    if (space == "OpenMP") add_peer("librsb", librsb);
#endif
#ifdef PYKNOS_HAS_EIGEN
    if (space == "OpenMP") add_peer("eigen", eigen);
#endif
#ifdef PYKNOS_HAS_CUSPARSE
    if (space == "Cuda") add_peer("cusparse", cusparse);
#endif
  }

  Operation operation_;
  std::vector<Entrant> baselines_, peers_, chosen_;
};

}  // namespace pyknos::bench
