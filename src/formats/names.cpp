// name := (FORMAT | INDEX)[:PARAMETER][+VALUES[:PARAMETER]]
#include <pyknos/core/error.hpp>
#include <pyknos/formats/options.hpp>

#include <algorithm>
#include <charconv>

namespace pyknos {
namespace {

using detail::fail;

/// Each list is in the order of its enumeration.
using Names = std::vector<std::string>;
const Names formats{"auto", "csr", "tiled", "csr-du", "csr-vi", "csr-duvi", "csx", "bro-ell", "bro-coo", "bro-hyb"};
const Names index_codings{"plain", "du", "gamma", "delta", "huffman", "opcode", "opcode-fit", "sz"};
const Names value_codings{"plain", "vi", "single", "1bit", "sz", "zfp"};
const Names csx_variants{"delta", "horiz", "full"};

template <class Enum>
std::optional<Enum> find(const Names& names, std::string_view name) {
  const auto found = std::find(names.begin(), names.end(), name);
  return found == names.end() ? std::nullopt : std::optional(static_cast<Enum>(found - names.begin()));
}

template <class Enum>
const std::string& name_in(const Names& names, Enum value) {
  const auto index = static_cast<std::size_t>(value);
  if (index >= names.size()) fail("pyknos: ", index, " is not the number of a format or a coding");
  return names[index];
}

std::string listed(const Names& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : ", ") + name;
  return text;
}

/// The text before and after a separator.
std::pair<std::string_view, std::optional<std::string_view>> split(std::string_view text, char separator) {
  const std::size_t at = text.find(separator);
  if (at == std::string_view::npos) return {text, std::nullopt};
  return {text.substr(0, at), text.substr(at + 1)};
}

void set_parameter(std::string_view name, std::string_view text, int* parameter) {
  if (parameter == nullptr) fail("\"", name, "\" takes no parameter, but has \"", text, "\"");
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), *parameter);
  if (error != std::errc() || end != text.data() + text.size()) {
    fail("the parameter of \"", name, "\" must be a whole number, not \"", text, "\"");
  }
}

int* structure_parameter(Options& options) {
  const Format format = options.format;
  if (format == Format::bro_ell || format == Format::bro_hyb) return &options.bro.slice_height;
  if (options.indices == IndexCoding::huffman) return &options.huffman.window;
  const bool units =
      format == Format::csr_du || format == Format::csr_duvi || options.indices == IndexCoding::delta_units;
  return units ? &options.delta_units.seq : nullptr;
}

void parse_structure(std::string_view text, Options& options) {
  auto [name, parameter] = split(text, ':');
  if (name == "huffman-first") {
    name = "huffman";
    options.huffman.code_first = true;
  }
  const auto format = find<Format>(formats, name);
  const auto indices = find<IndexCoding>(index_codings, name);
  if (!format && !indices) {
    fail("unknown format \"", name, "\"; the formats are ", listed(formats), ", and INDEX+VALUES with an INDEX of ",
         listed(index_codings), " or huffman-first");
  }
  options.format = format.value_or(Format::coded);
  options.indices = indices.value_or(IndexCoding::plain);
  if (!parameter) return;
  if (options.format != Format::csx) return set_parameter(name, *parameter, structure_parameter(options));
  const auto variant = find<CsxVariant>(csx_variants, *parameter);
  if (!variant) fail("unknown variant of csx \"", *parameter, "\"; the variants are ", listed(csx_variants));
  options.csx = *variant;
}

void parse_values(std::string_view text, Options& options) {
  const auto [name, parameter] = split(text, ':');
  const auto values = find<ValueCoding>(value_codings, name == "double" ? "plain" : name);
  if (!values) fail("unknown coding of values \"", name, "\"; the codings are ", listed(value_codings));
  options.values = *values;
  if (!parameter) return;
  int* number = values == ValueCoding::zfp ? &options.loss.zfp_rate : nullptr;
  set_parameter(name, *parameter, values == ValueCoding::sz ? &options.loss.sz_predictors : number);
}

}  // namespace

std::string to_string(Format format) { return format == Format::coded ? "coded" : name_in(formats, format); }

Options parse_format(std::string_view name, const Options& others) {
  Options options = others;
  const auto [structure, values] = split(name, '+');
  parse_structure(structure, options);
  if (values) parse_values(*values, options);
  if (values && (options.format == Format::csr || options.format == Format::csr_du)) {
    options.indices = options.format == Format::csr ? IndexCoding::plain : IndexCoding::delta_units;
    options.format = Format::coded;
  }
  detail::check_options(options);
  return options;
}

std::vector<std::string> detail::format_names() { return formats; }

std::string detail::format_name(Format format, IndexCoding indices, ValueCoding values) {
  const std::string suffix = '+' + name_in(value_codings, values);
  if (format == Format::coded) return name_in(index_codings, indices) + suffix;
  const bool implied = values == ValueCoding::plain ||
                       (values == ValueCoding::dictionary && (format == Format::csr_vi || format == Format::csr_duvi));
  return to_string(format) + (implied ? "" : suffix);
}

}  // namespace pyknos
