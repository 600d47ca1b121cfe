/// Reads text as the library does, short of the step that needs Kokkos.
#pragma once

#include "scratch.hpp"

#include <pyknos/core/error.hpp>
#include <pyknos/io/detail/files.hpp>

#include <gmock/gmock.h>

#include <complex>
#include <functional>
#include <random>
#include <tuple>

namespace pyknos::test {

/// A row and a column, counted from 1 as in the files, and a value.
using Entry = std::tuple<std::int64_t, std::int64_t, std::complex<double>>;
using Entries = std::vector<Entry>;

inline Entries entries_of(const detail::MatrixSource& source) {
  const detail::Shape shape = source.shape();
  Entries entries(shape.nnz);
  detail::for_each_row(source, [&](const detail::SourceRow& row) {
    for (std::int64_t i = 0; i < row.length; ++i) {
      const double* value = row.values + i * shape.parts();
      entries.at(row.first_entry + i) = {row.index + 1, row.columns[i] + 1, {value[0], shape.complex ? value[1] : 0}};
    }
  });
  return entries;
}

inline ReadOptions quiet() {
  ReadOptions options;
  options.notice = [](const std::string&) {};
  return options;
}

inline Entries read(const std::string& contents, const ReadLimits& limits = {}, const ReadOptions& options = quiet()) {
  return entries_of(
      *detail::read_source(Scratch().write("a.mtx", contents), limits, {}, detail::Wanted::matrix, options));
}

inline std::unique_ptr<detail::MatrixSource> right_hand_sides_in(const std::string& contents,
                                                                 const ReadLimits& limits = {}) {
  return detail::read_source(Scratch().write("a.mtx", contents), limits, {}, detail::Wanted::right_hand_sides, quiet());
}

inline std::string refusal(const std::string& contents, const ReadLimits& limits = {}) {
  try {
    read(contents, limits);
  } catch (const Error& error) {
    return error.what();
  }
  return "it was read without an error";
}

/// Each pair is a file and a part of the message that must refuse it.
inline void expect_refusals(const std::vector<std::pair<std::string, std::string>>& cases,
                            const ReadLimits& limits = {}) {
  for (const auto& [contents, cause] : cases) EXPECT_THAT(refusal(contents, limits), testing::HasSubstr(cause));
}

/// One or two characters of the alphabet are put in, or take the place of others.
inline std::string mutated(std::string text, const std::string& alphabet, std::mt19937& random) {
  for (auto edits = 1 + random() % 2; edits > 0; --edits) {
    const std::size_t at = random() % text.size();
    const std::size_t removed = random() % 4 == 0 ? 0 : 1;
    text.replace(at, removed, 1, alphabet[random() % alphabet.size()]);
  }
  return text;
}

/// Each file must give an Error that starts in this way, or sorted entries in range. Some must do either.
inline void expect_mutations_are_safe(const std::function<std::string(std::mt19937&)>& make, const char* start) {
  constexpr int trials = 400;
  std::mt19937 random(7);
  int accepted = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const std::string file = make(random);
    try {
      const auto source = right_hand_sides_in(file, {100'000, 100'000});
      Entry previous{0, 0, 0};
      for (const Entry& entry : entries_of(*source)) {
        const auto& [row, column, value] = entry;
        ASSERT_TRUE(row >= 1 && row <= source->shape().rows && column >= 1 && column <= source->shape().cols) << file;
        ASSERT_LT(std::tie(std::get<0>(previous), std::get<1>(previous)), std::tie(row, column)) << file;
        previous = entry;
      }
      ++accepted;
    } catch (const Error& error) {
      ASSERT_THAT(error.what(), testing::HasSubstr(start)) << file;
    }
  }
  EXPECT_GT(accepted, 0);
  EXPECT_LT(accepted, trials);
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline std::string banner(const std::string& kind) { return "%%MatrixMarket matrix " + kind + '\n'; }

inline const std::string general = banner("coordinate real general");
inline const std::string sample = general + "% a comment\n2 3 3\n2 1 -2.5\n1 3 1.25e+2\n1 1 0\n";
inline const Entries sample_entries{{1, 1, 0}, {1, 3, 125}, {2, 1, -2.5}};

}  // namespace pyknos::test
