/// Errors that every rank throws together, so that none is left waiting for a message.
#pragma once

#include <pyknos/core/error.hpp>

#include <Teuchos_CommHelpers.hpp>

#include <functional>
#include <optional>

namespace pyknos::detail {

/// Runs local work, which must not communicate. If it throws anywhere, all ranks throw an Error with the message of
/// the first that failed.
void together(const Teuchos::Comm<int>& comm, const std::function<void()>& work);

template <class T>
T reduce(const Teuchos::Comm<int>& comm, Teuchos::EReductionType operation, const T& mine) {
  T all{};
  Teuchos::reduceAll<int, T>(comm, operation, 1, &mine, &all);
  return all;
}

inline bool on_all_ranks(const Teuchos::Comm<int>& comm, bool holds) {
  return reduce(comm, Teuchos::REDUCE_MIN, holds ? 1 : 0) != 0;
}

/// The text of the first rank that has one, on all ranks, and that rank. It is the number of ranks if none has.
std::pair<std::string, int> first_text(const Teuchos::Comm<int>& comm, const std::optional<std::string>& mine);

/// This rank's part of a multivector.
struct LocalPart {
  std::size_t rows;
  std::size_t expected_rows;
  std::size_t vectors;
};

/// Throws on all ranks at the price of one reduction if `collective`, and otherwise only where the mistake is.
void check_operands(const char* caller, const Teuchos::Comm<int>& comm, bool collective, const LocalPart& x,
                    const LocalPart& y);

[[noreturn]] inline void refuse_row_view() {
  fail("pyknos::tpetra::Matrix: compressed rows cannot be viewed; use getLocalRowCopy or getGlobalRowCopy");
}

}  // namespace pyknos::detail
