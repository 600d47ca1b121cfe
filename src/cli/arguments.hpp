/// Kinds of argument that several commands share. Only command_line.cpp includes this, since CLI11 is slow to compile.
#pragma once

#include "commands.hpp"

#include <pyknos/core/error.hpp>

#include <CLI/CLI.hpp>
#include <fmt/ranges.h>

#include <charconv>
#include <cmath>

namespace pyknos::cli {

inline std::string joined(const std::vector<std::string>& words) { return fmt::to_string(fmt::join(words, ", ")); }

/// Empty pieces are kept, so that they are refused.
inline std::vector<std::string> pieces_of(const std::string& text, char separator) {
  std::vector<std::string> pieces(1);
  for (const char c : text) {
    if (c == separator) {
      pieces.emplace_back();
    } else {
      pieces.back().push_back(c);
    }
  }
  return pieces;
}

/// Reads a decimal number. CLI11 would take 010 as 8.
template <class Integer>
Integer to_count(const std::string& text, Integer least = 1) {
  Integer count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error != std::errc() || end != text.data() + text.size() || count < least) {
    detail::fail("expected a whole number from ", least, " to ", std::numeric_limits<Integer>::max(), ", not ", text);
  }
  return count;
}

inline double to_amount(const std::string& text) {
  char* end = nullptr;
  const double number = std::strtod(text.c_str(), &end);
  if (text.empty() || *end != '\0' || !std::isfinite(number) || number < 0)
    detail::fail("expected a number of at least 0, not ", text);
  return number;
}

/// The position of a word in a list.
inline std::size_t to_choice(const std::string& text, const std::vector<std::string>& words) {
  const auto found = std::find(words.begin(), words.end(), text);
  if (found == words.end()) detail::fail("expected one of ", joined(words), ", not ", text);
  return found - words.begin();
}

/// Runs `parse`, and reports an Error from it as wrong usage of the named argument.
template <class Parse>
auto as_usage_of(const std::string& name, const Parse& parse) {
  try {
    return parse();
  } catch (const Error& error) {
    throw CLI::ValidationError(name, error.what());
  }
}

/// Adds an option whose text goes to `store`.
inline CLI::Option* add_parsed(CLI::App& command, const std::string& name, const char* type, const std::string& help,
                               const std::function<void(const std::string&)>& store) {
  const auto checked = [name, store](const std::string& text) { as_usage_of(name, [&] { store(text); }); };
  return command.add_option_function<std::string>(name, checked, help)->type_name(type);
}

template <class Integer, class Target>
CLI::Option* add_count(CLI::App& command, const std::string& name, Target& target, const std::string& help,
                       Integer least = 1) {
  return add_parsed(command, name, "N", help,
                    [&target, least](const std::string& text) { target = to_count(text, least); });
}

template <class Target>
CLI::Option* add_amount(CLI::App& command, const std::string& name, Target& target, const std::string& help) {
  return add_parsed(command, name, "X", help, [&target](const std::string& text) { target = to_amount(text); });
}

/// The words are in the order of the enumeration, and the first is the default.
template <class Enum>
CLI::Option* add_choice(CLI::App& command, const std::string& name, Enum& target, const std::string& help,
                        const std::vector<std::string>& words) {
  return add_parsed(command, name, "WORD", help + ": " + joined(words) + " (default: " + words.front() + ")",
                    [&target, words](const std::string& text) { target = static_cast<Enum>(to_choice(text, words)); });
}

/// --format, and the options that tune a format, for every command that compresses.
class FormatArguments {
 public:
  /// With several defaults, --format may be repeated.
  FormatArguments(CLI::App& command, std::vector<std::string> defaults) : names_(std::move(defaults)) {
    const bool repeats = names_.size() > 1;
    CLI::Option* format = command.add_option("--format", names_)->type_name("FORMAT")->allow_extra_args(false);
    format->description("One of " + joined(detail::format_names()) + ", or INDEX+VALUES such as gamma+single" +
                        (repeats ? "; may be repeated" : "") +
                        " (default: " + (names_.empty() ? "all" : joined(names_)) + ")");
    if (!repeats) format->expected(1)->multi_option_policy(CLI::MultiOptionPolicy::Throw);
    BroOptions& bro = tuning_.bro;
    DeltaUnitOptions& units = tuning_.delta_units;
    arguments_ = {
        format,
        add_choice(command, "--goal", tuning_.goal, "What auto aims at", {"speed", "size", "measured"}),
        add_count<std::int64_t>(command, "--multiplications", tuning_.multiplications,
                                "How many must repay the set-up of auto", 0),
        add_count<int>(command, "--seq", units.seq, "CSR-DU's shortest sequential unit (default: 0, none)", 0),
        add_count<int>(command, "--split", units.split,
                       "End a CSR-DU unit this long before a wider delta (default: 0, never)", 0),
        command.add_flag("--reorder", bro.reorder, "Reorder BRO's rows if that saves bytes"),
        add_count<int>(command, "--slice-height", bro.slice_height,
                       "Rows in a BRO slice (default: 32, or 256 on a GPU)", 0),
        add_checked(command, "--symbol-bits", &BroOptions::symbol_bits, "Bits in a BRO symbol: 32 or 64 (default: 32)"),
        add_checked(command, "--lanes-per-row", &BroOptions::lanes_per_row,
                    "Threads for a BRO row: 1, 2, 4 or 8 (default: 1)")};
    for (CLI::Option* argument : arguments_) argument->group(group);
    add_amount(command, "--absolute-error", tuning_.loss.absolute_error, "What SZ and ZFP may lose (default: nothing)")
        ->group(group);
    add_amount(command, "--relative-error", tuning_.loss.relative_error, "The same, as a share of each value")
        ->group(group);
  }

  /// This and the next two functions are for after the command line is parsed.
  Options parse(const std::string& name, const char* argument = "--format") const {
    return as_usage_of(argument, [&] { return parse_format(name, tuning_); });
  }

  std::vector<NamedFormat> all() const {
    std::vector<NamedFormat> formats;
    formats.reserve(names_.size());
    for (const std::string& name : names_) formats.push_back({name, parse(name)});
    return formats;
  }

  /// Empty if no argument asks for an encoding, so that a .pyk can stay as it is.
  std::optional<Options> if_given() const {
    const bool given = std::any_of(arguments_.begin(), arguments_.end(),
                                   [](const CLI::Option* option) { return option->count() > 0; });
    return given && !names_.empty() ? std::optional(parse(names_.front())) : std::nullopt;
  }

 private:
  static constexpr const char* group = "Format";

  /// One of BRO's numbers, which the library checks at once, so that its refusal names the flag.
  CLI::Option* add_checked(CLI::App& command, const std::string& name, int BroOptions::*field,
                           const std::string& help) {
    return add_parsed(command, name, "N", help, [this, field](const std::string& text) {
      Options alone;
      alone.bro.*field = tuning_.bro.*field = to_count<int>(text);
      detail::check_options(alone);
    });
  }

  std::vector<std::string> names_;
  Options tuning_;
  std::vector<CLI::Option*> arguments_;
};

}  // namespace pyknos::cli
