/// Runs the built program from a shell, as a user does.
#pragma once

#include "../io/scratch.hpp"
#include "build_strings.hpp"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>
#include <sys/wait.h>

namespace pyknos::test {

using nlohmann::json;
using testing::HasSubstr;

inline const std::string coordinate = "%%MatrixMarket matrix coordinate real general\n";
inline const std::string real_array = "%%MatrixMarket matrix array real general\n";
inline const std::string complex_array = "%%MatrixMarket matrix array complex general\n";

class Program : public testing::Test, protected Scratch {
 protected:
  struct Result {
    int status;
    std::string out, err;
  };

  Program() { write("a.mtx", coordinate + "3 2 4\n1 1 2\n1 2 0\n3 1 2\n3 2 0.1\n"); }

  /// `before` is shell text in front of the program, such as a pipe.
  Result run(const std::string& arguments, const std::string& before = "") const {
    const std::string line = "cd '" + path("") + "' && " + before + " '" PYKNOS_PROGRAM "' >out 2>err " + arguments;
    const int status = std::system(line.c_str());  // NOLINT(bugprone-command-processor): as a user runs it.
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("out"), read("err")};
  }

  std::string output(const std::string& arguments, const std::string& before = "") const {
    const Result result = run(arguments, before);
    EXPECT_EQ(result.status, 0) << arguments << '\n' << result.err;
    return result.out;
  }

  json results(const std::string& arguments, const std::string& before = "") const {
    return json::parse(output(arguments + " --json", before));
  }

  void expect_failure(int status, const std::string& arguments, const char* cause,
                      const std::string& before = "") const {
    const Result result = run(arguments, before);
    EXPECT_EQ(result.status, status) << arguments;
    EXPECT_EQ(result.out, "") << arguments;
    EXPECT_THAT(result.err, HasSubstr(cause)) << arguments;
  }
};

}  // namespace pyknos::test
