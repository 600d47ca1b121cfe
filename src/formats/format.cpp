#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/decode.hpp>
#include <pyknos/formats/detail/encoder.hpp>

namespace pyknos {
namespace {

using detail::CrsInput;

struct Entry {
  Format format;
  const char* name;
  detail::Draft (*encode)(const CrsInput&, const Options&);
};

constexpr Entry formats[] = {
    {Format::automatic, "auto", nullptr},
    {Format::csr, "csr", [](const CrsInput& a, const Options&) { return detail::Csr::encode(a); }},
    {Format::tiled, "tiled", [](const CrsInput& a, const Options&) { return detail::Tiled::encode(a); }},
};

const Entry& entry_of(Format format) {
  for (const Entry& entry : formats) {
    if (entry.format == format) return entry;
  }
  detail::fail("pyknos: ", static_cast<int>(format), " is not a value of pyknos::Format");
}

}  // namespace

std::string to_string(Format format) { return entry_of(format).name; }

Format parse_format(std::string_view name) {
  std::string known;
  for (const Entry& entry : formats) {
    if (name == entry.name) return entry.format;
    known += (known.empty() ? "" : ", ") + std::string(entry.name);
  }
  detail::fail("unknown format \"", name, "\"; the formats are ", known);
}

std::vector<std::string> detail::format_names() {
  std::vector<std::string> names;
  for (const Entry& entry : formats) names.emplace_back(entry.name);
  return names;
}

detail::Draft detail::encode(const CrsInput& input, const Options& options) {
  return entry_of(options.format).encode(input, options);
}

}  // namespace pyknos
