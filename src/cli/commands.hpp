/// Each command is a request, which command_line.cpp fills, and a `run`. Failures are thrown.
#pragma once

#include "reading.hpp"

#include <pyknos/formats/detail/layout.hpp>
#include <pyknos/matrix/detail/encoding/latency_models.hpp>
#include <pyknos/solvers/amg_options.hpp>
#include <pyknos/solvers/cg_options.hpp>
#include <pyknos/solvers/sweep_order.hpp>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace pyknos::cli {

/// A format as the user wrote it, and what that means.
struct NamedFormat {
  std::string name;
  Options options;
};

/// Whether the options allow a loss. The automatic choice may still keep the values exact.
inline bool is_lossy(const Options& options) { return detail::may_lose(options.values, options.loss); }

/// Whether a matrix that was compressed with them has one.
inline bool is_lossy(const detail::Layout& matrix, const Options& options) {
  return detail::may_lose(matrix.value_coding, options.loss);
}

/// What every command takes.
struct Request : Reading {
  bool json = false;
};

struct Info : Request {
  std::string matrix;
};

struct Analyze : Request {
  std::string matrix;
  Options tuning;                 ///< What all formats share.
  std::optional<Options> format;  ///< Empty for all that have a name.
  detail::Latencies latencies;
  double index_decode = 0;  ///< Cycles an entry.
  double value_decode = 0;
  std::string plot;
};

struct Spmv : Request {
  std::string matrix;
  std::string x;  ///< Empty for a vector of ones.
  std::string output;
  std::string mode = "N";
  std::optional<Options> format;
};

struct Bench : Request {
  std::vector<std::string> matrices;
  std::vector<NamedFormat> contenders;
  bool warm = false;
  std::optional<int> rounds;
};

struct Compress : Request {
  std::string matrix;
  std::string output;
  Options format;
};

struct Decompress : Request {
  std::string matrix;
  std::string output;
};

/// What the commands that solve take.
struct SolverRequest : Request {
  KrylovMethod method = KrylovMethod::automatic;
  GmresOptions gmres;
  std::optional<Options> format;
  std::optional<Options> preconditioner_format;  ///< Empty to share the matrix.
  SweepOrder order = SweepOrder::automatic;
  VectorStorage vectors;
  SolveOptions stop;
  std::string plot;
};

struct Solve : SolverRequest {
  enum Preconditioner { jacobi, gauss_seidel, none, amg };

  std::string matrix;
  std::string rhs;     ///< Empty for a vector of ones.
  std::string output;  ///< Empty to drop the solution.
  Preconditioner preconditioner = jacobi;
  AmgOptions multigrid;
  std::string coordinates;  ///< Empty if there are none.
  std::string near_null;    ///< Empty if there are no near-null vectors.
};

struct Hpcg : SolverRequest {
  std::array<std::int64_t, 3> size{};
};

void run(const Info& request);
void run(const Analyze& request);
void run(const Spmv& request);
void run(const Bench& request);
void run(const Compress& request);
void run(const Decompress& request);
void run(const Solve& request);
void run(const Hpcg& request);

}  // namespace pyknos::cli
