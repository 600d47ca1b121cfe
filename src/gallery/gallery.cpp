#include "generators.hpp"

#include <pyknos/core/error.hpp>
#include <pyknos/gallery/detail/gallery.hpp>

#include <algorithm>
#include <charconv>

namespace pyknos::detail {
namespace {

constexpr std::int64_t max_rows = std::int64_t{1} << max_rows_log2;

std::int64_t parse_size(std::string_view text) {
  std::int64_t size = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), size);
  if (error != std::errc() || end != text.data() + text.size() || size < 1 || size > max_rows) {
    fail("the size must be a whole number from 1 to 2^", max_rows_log2, ", not \"", text, '"');
  }
  return size;
}

Grid parse_grid(std::string_view text) {
  const auto crosses = std::count(text.begin(), text.end(), 'x');
  if (crosses != 0 && crosses != 2) fail("the grid must be N or NXxNYxNZ, not \"", text, '"');
  Grid grid{};
  std::int64_t points = 1;
  for (std::int64_t& extent : grid) {
    const std::size_t cross = text.find('x');
    extent = parse_size(text.substr(0, cross));
    if (cross != std::string_view::npos) text.remove_prefix(cross + 1);
    if (extent > max_rows / points) fail("the grid has more than 2^", max_rows_log2, " points");
    points *= extent;
  }
  return grid;
}

std::unique_ptr<MatrixSource> make(std::string_view spec, const IndexRange& range) {
  if (spec.substr(0, gallery_prefix.size()) == gallery_prefix) spec.remove_prefix(gallery_prefix.size());
  const std::size_t colon = spec.find(':');
  const std::string_view kind = spec.substr(0, colon);
  const std::string_view size = colon == std::string_view::npos ? "" : spec.substr(colon + 1);
  if (kind == "hpcg") return hpcg(parse_grid(size));
  if (kind == "laplace7") return laplace7(parse_grid(size));
  if (kind == "diffusion7") return diffusion7(parse_grid(size));
  if (kind == "mesh") return mesh(parse_size(size), 1, range);
  if (kind == "elasticity") return mesh(parse_size(size), 3, range);
  if (kind == "scattered-mesh") return scattered(mesh(parse_size(size), 1, range), 1, MeshValues::exact);
  if (kind == "rounded-elasticity") return scattered(mesh(parse_size(size), 3, range), 3, MeshValues::rounded);
  if (kind == "complex-mesh") return scattered(mesh(parse_size(size), 1, range), 1, MeshValues::complex);
  if (kind == "rmat") return rmat(parse_size(size), range);
  if (kind == "dense") return dense(parse_size(size), range);
  fail("unknown generator \"", kind,
       "\"; the generators are hpcg:GRID, laplace7:GRID, diffusion7:GRID, mesh:N, elasticity:N, scattered-mesh:N, "
       "rounded-elasticity:N, complex-mesh:N, rmat:SCALE and "
       "dense:N, where GRID is N or NXxNYxNZ");
}

}  // namespace

std::unique_ptr<MatrixSource> generate_source(std::string_view spec, const IndexRange& range) {
  std::unique_ptr<MatrixSource> source;
  naming_errors(std::string(spec), [&] {
    source = make(spec, range);
    source->name = spec;
    range.check(source->shape());
  });
  return source;
}

}  // namespace pyknos::detail
