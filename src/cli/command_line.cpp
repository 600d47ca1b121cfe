/// Every command's arguments. They are declared together because CLI11 is slow to compile.
#include "command_line.hpp"

#include "commands.hpp"

#include <pyknos/core/error.hpp>

#include <CLI/CLI.hpp>

#include <charconv>

namespace pyknos::cli {
namespace {

constexpr const char* matrix_help = R"(MATRIX is a Matrix Market, Harwell-Boeing or Rutherford-Boeing file, which may be
compressed or in an archive; - for standard input; or a generated matrix:
  gen:hpcg:104  gen:laplace7:200x200x100  gen:diffusion7:160  gen:mesh:400000
  gen:elasticity:150000  gen:rmat:20  gen:dense:2000)";

std::string joined(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) text += (text.empty() ? "" : ", ") + word;
  return text;
}

/// An option that takes a whole number of at least 1, in decimal.
template <class Integer, class Target>
CLI::Option* add_count(CLI::App& command, const std::string& name, Target& target, const std::string& help) {
  const auto store = [name, &target](const std::string& text) {
    Integer count = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
    if (error != std::errc() || end != text.data() + text.size() || count < 1) {
      throw CLI::ValidationError(name, "expected a whole number from 1 to " +
                                           std::to_string(std::numeric_limits<Integer>::max()) + ", not " + text);
    }
    target = count;
  };
  return command.add_option_function<std::string>(name, store, help)->type_name("N");
}

/// --format, and the options that tune a format, for every command that compresses.
class FormatArguments {
 public:
  FormatArguments(CLI::App& command, std::vector<std::string> defaults, bool repeats) : names_(std::move(defaults)) {
    CLI::Option* format = command.add_option("--format", names_)->type_name("FORMAT")->allow_extra_args(false);
    format->description("One of " + joined(detail::format_names()) + (repeats ? "; may be repeated" : "") +
                        " (default: " + joined(names_) + ")");
    if (!repeats) format->expected(1)->multi_option_policy(CLI::MultiOptionPolicy::Throw);
  }

  /// One for each format named, once the arguments are parsed.
  std::vector<Options> options() const {
    std::vector<Options> all(names_.size(), shared_);
    try {
      for (std::size_t i = 0; i < all.size(); ++i) all[i].format = parse_format(names_[i]);
    } catch (const Error& error) {
      throw CLI::ValidationError("--format", error.what());
    }
    return all;
  }

 private:
  std::vector<std::string> names_;
  Options shared_;
};

void add_common(CLI::App& command, Request& request) {
  command.add_flag("--json", request.json, "Print the results as JSON");
  const auto limit = [&](const char* name, std::int64_t& value, const std::string& help) {
    add_count<std::int64_t>(command, name, value, help + " (default: " + std::to_string(value) + ")")
        ->group("Limits on files");
  };
  limit("--max-dimension", request.limits.max_dimension, "Rows, and columns");
  limit("--max-entries", request.limits.max_entries, "Entries");
  limit("--max-line-bytes", request.limits.max_line_bytes, "Length of a line");
  limit("--max-bytes", request.limits.max_bytes, "Size once decompressed");
}

/// Completes a request after parsing. It throws CLI::ValidationError for arguments that do not go together.
using Finish = std::function<void()>;

Finish declare(CLI::App& command, Info& request) {
  command.add_option("MATRIX", request.matrix, "The matrix")->type_name("")->required();
  return [] {};
}

Finish declare(CLI::App& command, Spmv& request) {
  command.add_option("MATRIX", request.matrix, "The matrix, A")->type_name("")->required();
  command.add_option("-o,--output", request.output, "Where y goes; - for standard output")
      ->type_name("FILE")
      ->required();
  command.add_option("--x", request.x, "The vector x, or several as columns (default: ones)")->type_name("FILE");
  command.add_option("--mode", request.mode, "N for A, T to transpose it, C to conjugate it, H for both (default: N)")
      ->type_name("MODE")
      ->transform(CLI::IsMember({"N", "T", "C", "H"}, CLI::ignore_case).description(""));
  const auto format = std::make_shared<FormatArguments>(command, std::vector<std::string>{"auto"}, false);
  return [format, &request] {
    request.options = format->options().front();
    if (request.json && request.output == "-") throw CLI::ValidationError("--json and -o - both need standard output");
    if (request.matrix == "-" && request.x == "-")
      throw CLI::ValidationError("MATRIX and --x both need standard input");
  };
}

Finish declare(CLI::App& command, Bench& request) {
  command.add_option("MATRIX", request.matrices, "The matrices")->type_name("")->required();
  const auto formats = std::make_shared<FormatArguments>(command, std::vector<std::string>{"auto", "csr"}, true);
  command.add_flag("--warm", request.warm, "Time one copy of the matrix, which may stay in cache");
  add_count<int>(command, "--rounds", request.rounds, "How many timings each median is taken from");
  return [formats, &request] { request.contenders = formats->options(); };
}

template <class Command>
void add_command(CLI::App& app, Invocation& invocation, const char* name, const char* summary) {
  CLI::App& command = *app.add_subcommand(name, summary)->group("Commands");
  const auto request = std::make_shared<Command>();
  const Finish finish = declare(command, *request);
  add_common(command, *request);
  command.callback([request, finish, &invocation] {
    finish();
    invocation.command = [request] { run(*request); };
  });
}

std::string usage_error(const CLI::App* app, const CLI::Error& error) {
  const auto commands = app->get_subcommands();
  const auto unknown = app->remaining();
  std::string cause = error.what();
  if (commands.empty())
    cause = unknown.empty() ? "a command is needed" : "unknown command or option " + unknown.front();
  return "pyknos: " + cause + "\nSee pyknos " + (commands.empty() ? "" : commands.front()->get_name() + ' ') +
         "--help\n";
}

}  // namespace

Invocation parse_command_line(int argc, const char* const* argv) {
  CLI::App app("Compressed sparse matrix-vector multiplication with Kokkos", "pyknos");
  app.set_version_flag("--version", "pyknos " PYKNOS_VERSION, "Print the version and exit");
  app.footer(matrix_help)->require_subcommand(1)->failure_message(usage_error);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");

  Invocation invocation;
  add_command<Info>(app, invocation, "info", "Describe a matrix");
  add_command<Spmv>(app, invocation, "spmv", "Compute y = A x from the compressed matrix");
  add_command<Bench>(app, invocation, "bench", "Race formats against Kokkos Kernels");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return {nullptr, app.exit(error) == 0 ? done : wrong_usage};
  }
  return invocation;
}

}  // namespace pyknos::cli
