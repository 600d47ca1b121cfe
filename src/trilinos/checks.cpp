#include <pyknos/trilinos/detail/checks.hpp>

namespace pyknos::detail {

std::pair<std::string, int> first_text(const Teuchos::Comm<int>& comm, const std::optional<std::string>& mine) {
  const int first = reduce(comm, Teuchos::REDUCE_MIN, mine ? comm.getRank() : comm.getSize());
  if (first == comm.getSize()) return {"", first};
  std::string text = mine.value_or("");
  auto length = static_cast<int>(text.size());
  Teuchos::broadcast(comm, first, 1, &length);
  text.resize(length);
  Teuchos::broadcast(comm, first, length, text.data());
  return {text, first};
}

void together(const Teuchos::Comm<int>& comm, const std::function<void()>& work) {
  std::optional<std::string> failure;
  try {
    work();
  } catch (const std::exception& error) {
    failure = error.what();
  }
  if (const auto [message, rank] = first_text(comm, failure); rank < comm.getSize())
    fail(message, " (on rank ", rank, ")");
}

void check_operands(const char* caller, const Teuchos::Comm<int>& comm, bool collective, const LocalPart& x,
                    const LocalPart& y) {
  const bool fits = x.rows == x.expected_rows && y.rows == y.expected_rows && x.vectors == y.vectors;
  const auto check = [&] {
    if (fits) return;
    fail(caller, ": the input is locally ", x.rows, " x ", x.vectors, " and the output ", y.rows, " x ", y.vectors,
         ", but they need ", x.expected_rows, " and ", y.expected_rows, " rows and the same number of vectors");
  };
  if (!collective) return check();

  const auto vectors = static_cast<long long>(x.vectors);
  const long long mine[] = {fits ? 0 : 1, vectors, -vectors};
  long long most[3] = {};
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, 3, mine, most);
  if (most[0] != 0) together(comm, check);
  if (most[1] != -most[2]) fail(caller, ": some ranks pass ", -most[2], " vectors and others ", most[1]);
}

}  // namespace pyknos::detail
