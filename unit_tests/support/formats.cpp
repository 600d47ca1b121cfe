#include "formats.hpp"

namespace pyknos::test {
namespace {

Candidate named(const std::string& name) { return {name, {parse_format(name)}}; }

}  // namespace

const std::vector<Candidate>& candidates() {
  static const std::vector<Candidate> all{
      // A format joins the contract suite and the property tests by a line here.
      named("auto"),
      named("csr"),
      named("tiled"),
  };
  return all;
}

void for_each_format(const std::function<void(const Options&)>& test) {
  for (const Candidate& candidate : candidates()) {
    SCOPED_TRACE("format " + candidate.name);
    test(candidate.options);
  }
}

void for_each_kernel(const std::function<void()>& test) {
  const detail::InstructionSet usual = detail::instruction_set();
  for (const detail::InstructionSet set : detail::supported_instruction_sets()) {
    SCOPED_TRACE(std::string("kernels ") + name(set));
    detail::use_instruction_set(set);
    test();
  }
  detail::use_instruction_set(usual);
}

std::string error_of(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    return error.what();
  }
  return "(nothing was thrown)";
}

}  // namespace pyknos::test
