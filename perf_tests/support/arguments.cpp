#include "arguments.hpp"

#include <pyknos/core/error.hpp>

#include <algorithm>
#include <charconv>

namespace pyknos::bench {

bool Arguments::flag(const std::string& name) {
  const auto rest = std::remove(words_.begin(), words_.end(), name);
  const bool given = rest != words_.end();
  words_.erase(rest, words_.end());
  return given;
}

std::string Arguments::text(const std::string& name, const std::string& otherwise) {
  const auto option = std::find(words_.begin(), words_.end(), name);
  if (option == words_.end()) return otherwise;
  if (option + 1 == words_.end()) detail::fail(name, " needs a value");
  std::string value = option[1];
  words_.erase(option, option + 2);
  return value;
}

int Arguments::positive(const std::string& name, int otherwise) {
  const std::string digits = text(name, std::to_string(otherwise));
  const char* end = digits.data() + digits.size();
  int number = 0;
  if (std::from_chars(digits.data(), end, number).ptr != end || number < 1) {
    detail::fail(name, " must be a positive whole number, not \"", digits, "\"");
  }
  return number;
}

std::vector<std::string> Arguments::list(const std::string& name, const std::string& otherwise) {
  std::istringstream items(text(name, otherwise));
  std::vector<std::string> result;
  for (std::string item; std::getline(items, item, ',');) result.push_back(item);
  return result;
}

std::vector<std::string> Arguments::operands(std::size_t least, std::size_t most) const {
  for (const std::string& word : words_) {
    if (word.rfind("--", 0) == 0) detail::fail("unknown or repeated option ", word, "; see --help");
  }
  if (words_.size() < least) detail::fail("an argument is missing; see --help");
  if (words_.size() > most) detail::fail("unexpected argument \"", words_[most], "\"; see --help");
  return words_;
}

}  // namespace pyknos::bench
