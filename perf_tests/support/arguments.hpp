#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace pyknos::bench {

/// A command line. Each call takes what it asks for, and throws Error if that is malformed.
class Arguments {
 public:
  Arguments(int argc, char** argv) : words_(argv + 1, argv + argc) {}

  bool flag(const std::string& name);
  std::string text(const std::string& name, const std::string& otherwise);
  int positive(const std::string& name, int otherwise);
  std::vector<std::string> list(const std::string& name, const std::string& otherwise);

  /// What is left once the options are taken, which must be from `least` to `most` words.
  std::vector<std::string> operands(std::size_t least, std::size_t most = SIZE_MAX) const;

 private:
  std::vector<std::string> words_;
};

}  // namespace pyknos::bench
