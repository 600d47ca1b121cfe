#include "commands.hpp"
#include "input.hpp"
#include "report.hpp"

namespace pyknos::cli {

void run(const Decompress& request) {
  const detail::SavedFile file(request.matrix);
  const detail::Shape shape = Input(request.matrix, request, {}).shape();  // This applies the limits.
  detail::write_named_matrix(request.output, expand(file));
  if (request.output == "-") return;
  print_record({{"output", request.output},
                {"rows", shape.rows},
                {"cols", shape.cols},
                {"nnz", shape.nnz},
                {"format", file.layout().name()}},
               request.json);
}

}  // namespace pyknos::cli
