#include "commands.hpp"
#include "input.hpp"
#include "report.hpp"
#include "statistics.hpp"

namespace pyknos::cli {

void run(const Info& request) {
  Input input(request.matrix, request, {});
  const detail::Shape shape = input.shape();
  const Statistics found = statistics_of(*input.source());
  const double mean_row = static_cast<double>(shape.nnz) / static_cast<double>(std::max<std::int64_t>(shape.rows, 1));
  Record record{{"matrix", input.name()},
                {"rows", shape.rows},
                {"cols", shape.cols},
                {"nnz", shape.nnz},
                {"field", shape.complex ? "complex" : "real"},
                {"distinct_values", found.distinct_values},
                {"stored_zeros", found.zeros},
                {"shortest_row", found.shortest},
                {"mean_row", mean_row},
                {"longest_row", found.longest},
                {"empty_rows", found.empty_rows},
                {"bandwidth", found.bandwidth},
                {"crs_bytes", crs_bytes(shape)}};
  if (const detail::SavedFile* saved = input.saved_file()) {
    record.insert(record.end(), {{"format", saved->layout().name()},
                                 {"lossy", is_lossy(saved->layout(), saved->options())},
                                 {"bytes", saved->layout().bytes()}});
  }
  print_record(record, request.json);
}

}  // namespace pyknos::cli
