// name := (FORMAT | INDEX)[:PARAMETER][+VALUES[:PARAMETER]]
#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/list.hpp>

#include <algorithm>
#include <charconv>

namespace pyknos {
namespace {

using detail::fail;
using detail::listed;

/// Each list is in the order of its enumeration.
using Names = std::vector<std::string>;
const Names index_codings{"plain", "du", "gamma", "delta", "huffman", "opcode", "opcode-fit", "sz"};
const Names value_codings{"plain", "vi", "single", "1bit", "sz", "zfp", "half"};

template <class Enum>
std::optional<Enum> find(const Names& names, std::string_view name) {
  const auto index = detail::find_name(names, name);
  return index ? std::optional(static_cast<Enum>(*index)) : std::nullopt;
}

std::optional<Format> find_format(std::string_view name) {
  std::optional<Format> found;
  if (name == to_string(Format::automatic)) found = Format::automatic;
  detail::for_each_descriptor([&](Format format, auto described) {
    if (!described.takes_any_codings && name == described.name) found = format;
  });
  return found;
}

template <class Enum>
const std::string& name_in(const Names& names, Enum value) {
  const auto index = static_cast<std::size_t>(value);
  if (index >= names.size()) fail("pyknos: ", index, " is not the number of a format or a coding");
  return names[index];
}

/// The text before and after a separator.
std::pair<std::string_view, std::optional<std::string_view>> split(std::string_view text, char separator) {
  const std::size_t at = text.find(separator);
  if (at == std::string_view::npos) return {text, std::nullopt};
  return {text.substr(0, at), text.substr(at + 1)};
}

void parse_structure(std::string_view text, Options& options) {
  auto [name, parameter] = split(text, ':');
  if (name == "huffman-first") {
    name = "huffman";
    options.huffman.code_first = true;
  }
  const auto format = find_format(name);
  const auto indices = find<IndexCoding>(index_codings, name);
  if (!format && !indices) {
    fail("unknown format \"", name, "\"; the formats are ", listed(detail::format_names()),
         ", and INDEX+VALUES with an INDEX of ", listed(index_codings), " or huffman-first");
  }
  options.format = format.value_or(Format::coded);
  options.indices = indices.value_or(IndexCoding::plain);
  if (!parameter) return;
  if (options.format == Format::automatic) return detail::parse_number(name, *parameter, nullptr);
  detail::with_format(options.format, [&options, name = name, text = *parameter](auto described) {
    described.parse_parameter(name, text, options);
  });
}

void parse_values(std::string_view text, Options& options) {
  const auto [name, parameter] = split(text, ':');
  const auto values = find<ValueCoding>(value_codings, name == "double" ? "plain" : name);
  if (!values) fail("unknown coding of values \"", name, "\"; the codings are ", listed(value_codings));
  options.values = *values;
  if (!parameter) return;
  int* number = values == ValueCoding::zfp ? &options.loss.zfp_rate : nullptr;
  detail::parse_number(name, *parameter, values == ValueCoding::sz ? &options.loss.sz_predictors : number);
}

}  // namespace

std::string detail::listed(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : ", ") + name;
  return text;
}

void detail::parse_number(std::string_view name, std::string_view text, int* parameter) {
  if (parameter == nullptr) fail("\"", name, "\" takes no parameter, but has \"", text, "\"");
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), *parameter);
  if (error != std::errc() || end != text.data() + text.size()) {
    fail("the parameter of \"", name, "\" must be a whole number, not \"", text, "\"");
  }
}

std::optional<std::size_t> detail::find_name(const std::vector<std::string>& names, std::string_view name) {
  const auto found = std::find(names.begin(), names.end(), name);
  return found == names.end() ? std::nullopt : std::optional<std::size_t>(found - names.begin());
}

std::string to_string(Format format) {
  if (format == Format::automatic) return "auto";
  if (!detail::is_format(format))
    fail("pyknos: ", static_cast<int>(format), " is not the number of a format or a coding");
  return detail::with_format(format, [](auto described) { return described.name; });
}

Options parse_format(std::string_view name, const Options& others) {
  Options options = others;
  const auto [structure, values] = split(name, '+');
  parse_structure(structure, options);
  if (values) parse_values(*values, options);
  if (values && options.format != Format::automatic) {
    detail::with_format(options.format, [&](auto described) {
      if (!described.stands_for_its_indices) return;
      options.format = Format::coded;
      options.indices = described.indices;
    });
  }
  detail::check_options(options);
  return options;
}

std::vector<std::string> detail::format_names() {
  Names names{to_string(Format::automatic)};
  for_each_descriptor([&](Format /*format*/, auto described) {
    if (!described.takes_any_codings) names.emplace_back(described.name);
  });
  return names;
}

std::string detail::format_name(Format format, IndexCoding indices, ValueCoding values) {
  const std::string suffix = '+' + name_in(value_codings, values);
  if (format == Format::coded) return name_in(index_codings, indices) + suffix;
  const std::string name = to_string(format);
  const bool implied =
      values == ValueCoding::plain ||
      (format != Format::automatic && with_format(format, [&](auto described) { return values == described.values; }));
  return implied ? name : name + suffix;
}

}  // namespace pyknos
