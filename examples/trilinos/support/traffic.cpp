#include "traffic.hpp"

#include <TpetraCore_config.h>

#ifdef HAVE_TPETRA_MPI
#include <mpi.h>
#endif

namespace example {
namespace {

Traffic counted;

}  // namespace

Traffic traffic_of(const std::function<void()>& f) {
  counted = {};
  f();
  return counted;
}

}  // namespace example

#ifdef HAVE_TPETRA_MPI

namespace {

void count_message(int elements, MPI_Datatype type) {
  int size = 0;
  PMPI_Type_size(type, &size);
  ++example::counted.messages;
  example::counted.bytes += long{elements} * size;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the names vary among implementations.
extern "C" {

int MPI_Send(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm) {
  count_message(count, type);
  return PMPI_Send(data, count, type, to, tag, comm);
}

int MPI_Isend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm, MPI_Request* request) {
  count_message(count, type);
  return PMPI_Isend(data, count, type, to, tag, comm, request);
}

int MPI_Allreduce(const void* mine, void* all, int count, MPI_Datatype type, MPI_Op operation, MPI_Comm comm) {
  ++example::counted.collectives;
  return PMPI_Allreduce(mine, all, count, type, operation, comm);
}

int MPI_Iallreduce(const void* mine, void* all, int count, MPI_Datatype type, MPI_Op operation, MPI_Comm comm,
                   MPI_Request* request) {
  ++example::counted.collectives;
  return PMPI_Iallreduce(mine, all, count, type, operation, comm, request);
}

int MPI_Bcast(void* data, int count, MPI_Datatype type, int root, MPI_Comm comm) {
  ++example::counted.collectives;
  return PMPI_Bcast(data, count, type, root, comm);
}

int MPI_Allgather(const void* mine, int count, MPI_Datatype type, void* all, int each, MPI_Datatype all_type,
                  MPI_Comm comm) {
  ++example::counted.collectives;
  return PMPI_Allgather(mine, count, type, all, each, all_type, comm);
}

int MPI_Barrier(MPI_Comm comm) {
  ++example::counted.collectives;
  return PMPI_Barrier(comm);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

#endif
