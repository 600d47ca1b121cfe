/// Distributed matrices for the examples, tests and benchmark. An application assembles its own.
#pragma once

#include <Tpetra_CrsMatrix.hpp>

#include <string>

namespace example {

using Teuchos::RCP;
using Comm = RCP<const Teuchos::Comm<int>>;
using Map = Tpetra::Map<>;
using Crs = Tpetra::CrsMatrix<>;
using MultiVector = Tpetra::MultiVector<>;
using Operator = Tpetra::Operator<>;
using GlobalIndex = Map::global_ordinal_type;

/// Consecutive indices, in equal shares.
RCP<const Map> even_map(const Comm& comm, std::size_t size);

/// HPCG's 27-point stencil. Each rank owns a cube of n^3 points, and the cubes form a box that is as even as it can be.
RCP<Crs> hpcg_matrix(const Comm& comm, int n);

using WholeMatrix = KokkosSparse::CrsMatrix<double, GlobalIndex, Kokkos::DefaultHostExecutionSpace>;

/// A file or a "gen:" matrix, all of which each rank reads.
WholeMatrix read_whole(const std::string& name);

/// The rows of a map. The columns are shared out in the same way if the matrix is square, and evenly if not.
RCP<Crs> distribute(const WholeMatrix& whole, const RCP<const Map>& rows);

/// A file or a "gen:" matrix with its rows in equal shares.
RCP<Crs> load_matrix(const Comm& comm, const std::string& name);

/// The right-hand side whose solution is all ones.
MultiVector times_ones(const Operator& a);

}  // namespace example
