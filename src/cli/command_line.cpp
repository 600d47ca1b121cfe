/// Every command's arguments. They are declared together because CLI11 is slow to compile.
#include "command_line.hpp"

#include "arguments.hpp"
#include "report.hpp"

#include <pyknos/version.hpp>

#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <set>

namespace pyknos::cli {
namespace {

constexpr const char* matrix_help =
    R"(MATRIX is a Matrix Market, Harwell-Boeing, Rutherford-Boeing, scipy .npz, NumPy .npy
or PETSc binary file, which may be compressed; an archive with such a text file; a .pyk;
- for standard input; or a generated matrix:
  gen:hpcg:104  gen:laplace7:200x200x100  gen:diffusion7:160  gen:mesh:400000
  gen:elasticity:150000  gen:scattered-mesh:400000  gen:rounded-elasticity:150000
  gen:complex-mesh:400000  gen:rmat:20  gen:dense:2000
Vectors and coordinates may be in any such file, or in plain text or CSV. The name given to -o
chooses .npy, .npz, .txt, .csv or .tsv, and any other name gives Matrix Market.)";

void add_read_options(CLI::App& command, ReadOptions& options) {
  for (CLI::Option* option :
       {add_choice(command, "--petsc-scalar", options.petsc_scalar, "The type that PETSc was built with",
                   {"auto", "double", "complex-double", "single", "complex-single", "quadruple", "complex-quadruple"}),
        add_choice(command, "--petsc-symmetry", options.petsc_symmetry, "Of a PETSc matrix that stores one triangle",
                   {"auto", "general", "symmetric", "hermitian"}),
        add_choice(command, "--decimal-mark", options.decimal_mark, "Of plain text and CSV",
                   {"auto", "point", "comma"})})
    option->group("Ambiguous files");
  // One file may be read twice, for its matrix and for its right-hand side.
  options.notice = [printed = std::make_shared<std::set<std::string>>()](const std::string& text) {
    if (printed->insert(text).second) print_notice(text);
  };
}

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
  add_read_options(command, request.read_options);
}

/// Completes a request after parsing. It throws CLI::ValidationError for arguments that do not go together.
using Finish = std::function<void()>;

std::shared_ptr<FormatArguments> add_format(CLI::App& command, const std::vector<std::string>& defaults = {"auto"}) {
  return std::make_shared<FormatArguments>(command, defaults);
}

void add_matrix(CLI::App& command, std::string& matrix, const char* help = "The matrix") {
  command.add_option("MATRIX", matrix, help)->type_name("")->required();
}

CLI::Option* add_output(CLI::App& command, std::string& output, const std::string& what) {
  return command.add_option("-o,--output", output, "Where " + what + " goes; - for standard output")->type_name("FILE");
}

void add_plot(CLI::App& command, std::string& plot, const std::string& what) {
  add_parsed(command, "--plot", "FILE.svg", "Draw " + what, [&plot](const std::string& path) {
    if (path.empty() || path == "-") detail::fail("expected the name of a file");
    plot = path;
  });
}

/// A file that a command reads. The path is empty if it is not given.
struct InputFile {
  std::string argument;
  std::string path;
};

/// Whether writing `output` would replace an input, under any of its names or as the file behind standard input.
bool replaces(const std::string& output, const std::string& input) {
  struct stat written = {}, read = {};
  return stat(output.c_str(), &written) == 0 && S_ISREG(written.st_mode) &&
         (input == "-" ? fstat(STDIN_FILENO, &read) : stat(input.c_str(), &read)) == 0 &&
         written.st_dev == read.st_dev && written.st_ino == read.st_ino;
}

/// Refuses, before any work is done, an output that could not be written or would take the place of an input.
void check_output(const Request& request, const std::string& output, const std::vector<InputFile>& inputs) {
  namespace fs = std::filesystem;
  if (request.json && output == "-") throw CLI::ValidationError("--json and -o - both need standard output");
  if (output.empty() || output == "-") return;
  std::error_code ignored;
  for (const InputFile& input : inputs) {
    if (replaces(output, input.path))
      throw CLI::ValidationError(output + " is read as " + input.argument + ", and would be overwritten");
  }
  const fs::path folder = fs::path(output).parent_path();
  if (!folder.empty() && !fs::is_directory(folder, ignored))
    detail::fail(output, ": cannot write it: there is no folder ", folder.string());
}

void check_inputs(const std::vector<InputFile>& inputs) {
  const InputFile* piped = nullptr;
  for (const InputFile& input : inputs) {
    if (input.path != "-") continue;
    if (piped != nullptr)
      throw CLI::ValidationError(piped->argument + " and " + input.argument + " both need standard input");
    piped = &input;
  }
}

void parse_vectors(const std::string& text, VectorStorage& storage) {
  const std::array vectors{&storage.b, &storage.x, &storage.r, &storage.z, &storage.d, &storage.ad};
  const std::array codings{ValueCoding::plain, ValueCoding::plain, ValueCoding::single, ValueCoding::sz,
                           ValueCoding::zfp};
  for (const std::string& item : pieces_of(text, ',')) {
    const std::vector<std::string> sides = pieces_of(item, '=');
    if (sides.size() != 2) detail::fail("expected VECTOR=CODING, not ", item);
    ValueCoding& vector = *vectors[to_choice(sides[0], {"b", "x", "r", "z", "d", "ad"})];
    vector = codings[to_choice(sides[1], {"plain", "double", "single", "sz", "zfp"})];
  }
}

void parse_grid(const std::string& text, std::array<std::int64_t, 3>& size) {
  const std::vector<std::string> sides = pieces_of(text, 'x');
  if (sides.size() != 1 && sides.size() != 3) detail::fail("expected N or NXxNYxNZ, not ", text);
  for (std::size_t i = 0; i < size.size(); ++i) {
    size[i] = to_count<int>(sides[i % sides.size()]);
    if (size[i] % 8 != 0) detail::fail("four levels of multigrid need sides that are multiples of 8, not ", size[i]);
  }
}

Finish declare(CLI::App& command, Info& request) {
  add_matrix(command, request.matrix);
  return [] {};
}

Finish declare(CLI::App& command, Analyze& request) {
  add_matrix(command, request.matrix);
  add_plot(command, request.plot, "the pattern, coloured by encoding, beside the sizes");
  add_parsed(command, "--latencies", "L1,L2,MEMORY", "In cycles, for the models (default: 5,12,165.6)",
             [&request](const std::string& text) {
               const std::vector<std::string> cycles = pieces_of(text, ',');
               if (cycles.size() != 3) detail::fail("expected three numbers, not ", text);
               request.latencies = {to_amount(cycles[0]), to_amount(cycles[1]), to_amount(cycles[2])};
               if (request.latencies.l1 == 0) detail::fail("the latency of L1 must be more than 0");
             });
  add_parsed(command, "--decode-cycles", "INDEX[,VALUE]", "For one entry, in the models (default: 0,0)",
             [&request](const std::string& text) {
               const std::vector<std::string> cycles = pieces_of(text, ',');
               if (cycles.size() > 2) detail::fail("expected one number or two, not ", text);
               request.index_decode = to_amount(cycles[0]);
               request.value_decode = cycles.size() == 2 ? to_amount(cycles[1]) : 0;
             });
  return [format = add_format(command, {}), &request] {
    request.format = format->if_given();
    request.tuning = format->parse("auto");
    check_output(request, request.plot, {{"MATRIX", request.matrix}});
  };
}

Finish declare(CLI::App& command, Spmv& request) {
  add_matrix(command, request.matrix, "The matrix, A");
  add_output(command, request.output, "y")->required();
  command.add_option("--x", request.x, "The vector x, or several as columns (default: ones)")->type_name("FILE");
  command.add_option("--mode", request.mode, "N for A, T to transpose it, C to conjugate it, H for both (default: N)")
      ->type_name("MODE")
      ->transform(CLI::IsMember({"N", "T", "C", "H"}, CLI::ignore_case).description(""));
  return [format = add_format(command), &request] {
    request.format = format->if_given();
    const std::vector<InputFile> inputs{{"MATRIX", request.matrix}, {"--x", request.x}};
    check_output(request, request.output, inputs);
    check_inputs(inputs);
  };
}

Finish declare(CLI::App& command, Bench& request) {
  command.add_option("MATRIX", request.matrices, "The matrices")->type_name("")->required();
  command.add_flag("--warm", request.warm, "Time one copy of the matrix, which may stay in cache");
  add_count<int>(command, "--rounds", request.rounds, "How many timings each median is taken from");
  return [formats = add_format(command, {"auto", "csr"}), &request] { request.contenders = formats->all(); };
}

Finish declare(CLI::App& command, Compress& request) {
  add_matrix(command, request.matrix);
  add_output(command, request.output, "the .pyk")->required();
  return [format = add_format(command), &request] {
    request.format = format->all().front().options;
    const auto extension = std::filesystem::path(request.output).extension();
    // A .pyk may be encoded anew.
    check_output(request, request.output, {{"MATRIX", extension == ".pyk" ? "" : request.matrix}});
    if (extension == ".gz") throw CLI::ValidationError("a .pyk is not gzipped, so its name should not end in .gz");
  };
}

Finish declare(CLI::App& command, Decompress& request) {
  add_matrix(command, request.matrix, "A .pyk file");
  add_output(command, request.output, "the matrix")->required();
  return [&request] { check_output(request, request.output, {{"MATRIX", request.matrix}}); };
}

Finish declare_solver(CLI::App& command, SolverRequest& request) {
  const auto approximate = std::make_shared<std::optional<std::string>>();
  add_parsed(command, "--preconditioner-format", "FORMAT",
             "Give the preconditioner its own copy of the matrix, such as a lossy one",
             [approximate](const std::string& name) { *approximate = name; });
  add_choice(command, "--order", request.order, "Of Gauss-Seidel's sweeps", {"auto", "rows", "blocks", "colours"});
  add_parsed(command, "--vectors", "LIST",
             "Keep CG's b, x, r, z, d or ad as single, sz or zfp: b=single,x=single,ad=sz",
             [&request](const std::string& text) { parse_vectors(text, request.vectors); });
  add_plot(command, request.plot, "the residual of each iteration");
  return [format = add_format(command), approximate, &request] {
    request.format = format->if_given();
    request.vectors.loss = format->parse("auto").loss;
    if (*approximate) request.preconditioner_format = format->parse(**approximate, "--preconditioner-format");
  };
}

Finish declare_method(CLI::App& command, SolverRequest& request) {
  add_choice(command, "--method", request.method, "CG needs a Hermitian definite A, and auto takes GMRES for any other",
             {"auto", "cg", "gmres", "bicgstab"});
  add_count<int>(command, "--restart", request.gmres.restart, "The iterations in a cycle of GMRES (default: 30)");
  add_parsed(
      command, "--basis", "WORD", "How GMRES keeps its basis: plain, single (default: plain)",
      [&request](const std::string& text) {
        request.gmres.basis = to_choice(text, {"plain", "single"}) == 0 ? ValueCoding::plain : ValueCoding::single;
      });
  return [&command, &request] {
    const auto check = [&](const std::string& option, KrylovMethod method, const char* word) {
      if (command.count(option) > 0 && request.method != method && request.method != KrylovMethod::automatic)
        throw CLI::ValidationError(option + " needs --method " + word);
    };
    check("--restart", KrylovMethod::gmres, "gmres");
    check("--basis", KrylovMethod::gmres, "gmres");
    check("--vectors", KrylovMethod::cg, "cg");
  };
}

Finish declare_multigrid(CLI::App& command, Solve& request) {
  AmgOptions& amg = request.multigrid;
  const std::vector<CLI::Option*> options{
      command
          .add_option("--coordinates", request.coordinates,
                      "The place of each node or unknown, as a row of 1 to 3 numbers; elasticity needs them")
          ->type_name("FILE"),
      command
          .add_option("--near-null", request.near_null,
                      "Vectors that A takes nearly to zero, as columns, in place of --coordinates")
          ->type_name("FILE"),
      add_count<int>(command, "--block-size", amg.block_size,
                     "The unknowns per node (default: found from the pattern)"),
      add_amount(command, "--strength", amg.strength, "The threshold of a strong coupling, from 0 to 1 (default: 0.2)"),
      add_choice(command, "--smoother", amg.smoothing, "The smoother", {"chebyshev", "l1-jacobi"}),
      add_count<int>(command, "--steps", amg.steps,
                     "Of the smoother, before and after a coarser level (default: 2, or 6 if A is not Hermitian)"),
      add_parsed(
          command, "--precision", "LIST", "Of each level, the finest first: auto, half, single or full (default: auto)",
          [&amg](const std::string& text) {
            for (const std::string& word : pieces_of(text, ','))
              amg.precisions.push_back(static_cast<Precision>(to_choice(word, {"auto", "half", "single", "full"})));
          })};
  for (CLI::Option* option : options) option->group("Multigrid");
  return [options, &request] {
    for (const CLI::Option* option : options) {
      if (option->count() > 0 && request.preconditioner != Solve::amg)
        throw CLI::ValidationError(option->get_name() + " needs --preconditioner amg");
    }
    if (request.preconditioner_format && !request.multigrid.precisions.empty())
      throw CLI::ValidationError("--precision and --preconditioner-format both say how the levels are stored");
    request.multigrid.format = request.preconditioner_format;
    if (!request.coordinates.empty() && !request.near_null.empty())
      throw CLI::ValidationError("--coordinates and --near-null both give the near-null vectors, so use only one");
  };
}

Finish declare(CLI::App& command, Solve& request) {
  add_matrix(command, request.matrix, "A square matrix, A");
  add_output(command, request.output, "x");
  command
      .add_option("--rhs", request.rhs, "b, or several as columns, or a file with b after its matrix (default: ones)")
      ->type_name("FILE");
  add_amount(command, "--tolerance", request.stop.tolerance, "On |b - A x| / |b| (default: 1e-8)");
  add_count<int>(command, "--max-iterations", request.stop.max_iterations, "When to give up (default: 10000)", 0);
  add_choice(command, "--preconditioner", request.preconditioner, "The preconditioner",
             {"jacobi", "gauss-seidel", "none", "amg"});
  return [method = declare_method(command, request), finish = declare_solver(command, request),
          multigrid = declare_multigrid(command, request), &request] {
    method();
    finish();
    multigrid();
    const std::vector<InputFile> inputs{{"MATRIX", request.matrix},
                                        {"--rhs", request.rhs},
                                        {"--coordinates", request.coordinates},
                                        {"--near-null", request.near_null}};
    check_output(request, request.output, inputs);
    check_output(request, request.plot, inputs);
    if (!request.plot.empty() && request.plot == request.output)
      throw CLI::ValidationError("-o and --plot name one file");
    if (request.order != SweepOrder::automatic && request.preconditioner != Solve::gauss_seidel)
      throw CLI::ValidationError("--order needs --preconditioner gauss-seidel");
    check_inputs(inputs);
  };
}

Finish declare(CLI::App& command, Hpcg& request) {
  add_parsed(command, "--size", "N|NXxNYxNZ", "The grid, whose sides are multiples of 8",
             [&request](const std::string& text) { parse_grid(text, request.size); })
      ->required();
  request.method = KrylovMethod::cg;
  request.stop.tolerance = 0;
  request.stop.max_iterations = 50;
  return [finish = declare_solver(command, request), &request] {
    finish();
    check_output(request, request.plot, {});
  };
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
  const auto version = fmt::format("pyknos {}.{}.{}", PYKNOS_VERSION_MAJOR, PYKNOS_VERSION_MINOR, PYKNOS_VERSION_PATCH);
  app.set_version_flag("--version", version, "Print the version and exit");
  app.footer(matrix_help)->require_subcommand(1)->failure_message(usage_error);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");

  Invocation invocation;
  add_command<Info>(app, invocation, "info", "Describe a matrix");
  add_command<Analyze>(app, invocation, "analyze", "Show each format's size, and the automatic choice");
  add_command<Spmv>(app, invocation, "spmv", "Compute y = A x from the compressed matrix");
  add_command<Bench>(app, invocation, "bench", "Race formats against Kokkos Kernels");
  add_command<Compress>(app, invocation, "compress", "Save a matrix as a .pyk file");
  add_command<Decompress>(app, invocation, "decompress", "Turn a .pyk file into a Matrix Market or scipy file");
  add_command<Solve>(app, invocation, "solve", "Solve A x = b by conjugate gradients, GMRES or BiCGStab");
  add_command<Hpcg>(app, invocation, "hpcg", "Run 50 iterations of HPCG's solver");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return {nullptr, app.exit(error) == 0 ? done : wrong_usage};
  }
  return invocation;
}

}  // namespace pyknos::cli
