#include "plots.hpp"

#include "report.hpp"
#include "svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace pyknos::cli {
namespace {

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
constexpr std::array palette{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"};
constexpr const char* dark_grey = "#4d5966";
constexpr const char* light_grey = "#b8c2cc";
constexpr const char* grid_grey = "#e6e6e6";
constexpr const char* bold = "font-weight='bold'";
constexpr const char* muted = "fill='#666'";
constexpr const char* centred = "text-anchor='middle'";
constexpr const char* flush_right = "text-anchor='end'";
constexpr const char* dashed = "stroke-dasharray='5 4'";
constexpr double margin = 32;

void draw_title(Svg& svg, const std::string& matrix, const std::string& details) {
  svg.text({margin, 36}, matrix.substr(matrix.rfind('/') + 1), "font-size='18' font-weight='bold'");
  svg.text({margin, 57}, details, muted);
}

void draw_key(Svg& svg, Svg::Point at, const char* colour, const std::string& words) {
  svg.boxes({{at.x, at.y - 11, 12, 12}}, colour);
  svg.text({at.x + 18, at.y}, words);
}

/// The encoding with the most entries in a cell, or one past the last for an empty cell.
std::size_t dominant(const Breakdown& pattern, int cell) {
  const auto& shares = pattern.shares;
  const auto fewer = [cell](const auto& a, const auto& b) { return a.by_cell[cell] < b.by_cell[cell]; };
  const auto best = std::max_element(shares.begin(), shares.end(), fewer);
  return best == shares.end() || best->by_cell[cell] == 0 ? shares.size() : best - shares.begin();
}

void draw_pattern(Svg& svg, const Svg::Box& area, const Breakdown& pattern) {
  const double width = area.width / pattern.cell_cols;
  const double height = area.height / pattern.cell_rows;
  std::vector<std::vector<Svg::Box>> runs(pattern.shares.size() + 1);
  for (int row = 0; row < pattern.cell_rows; ++row) {
    std::size_t previous = runs.size();
    for (int column = 0; column < pattern.cell_cols; ++column) {
      const std::size_t share = dominant(pattern, row * pattern.cell_cols + column);
      if (share != previous) runs[share].push_back({area.x + column * width, area.y + row * height, 0, height});
      runs[share].back().width += width;
      previous = share;
    }
  }
  for (int i = 0; i < static_cast<int>(pattern.shares.size()); ++i) {
    const char* colour = palette[i % palette.size()];
    const Breakdown::Share& share = pattern.shares[i];
    const double part = static_cast<double>(share.entries) / static_cast<double>(pattern.layout.nnz);
    const int line = i / 2;
    svg.boxes(runs[i], colour);
    draw_key(svg, {area.x + 192 * (i % 2), area.y + area.height + 26 + 20 * line}, colour,
             share.encoding + ' ' + percent(part));
  }
  svg.frame({area.x - 0.5, area.y - 0.5, area.width + 1, area.height + 1}, light_grey);
}

void draw_sizes(Svg& svg, const Svg::Box& area, const std::vector<SizeBar>& sizes) {
  double largest = 1;
  for (const SizeBar& bar : sizes) largest = std::max(largest, bar.index_share.value_or(0) + bar.value_share);
  largest = std::min(largest, 1.5);  // One padded format must not squash the rest, so its bar is broken.
  const double pitch = std::min(area.height / static_cast<double>(sizes.size()), 44.0);
  double y = area.y;
  for (const SizeBar& bar : sizes) {
    const double baseline = y + pitch / 2 + 4;
    const std::string weight = bar.chosen ? bold : "";
    svg.text({area.x - 10, baseline}, bar.format, weight + ' ' + flush_right);
    if (bar.index_share) {
      const double total = *bar.index_share + bar.value_share;
      const double scale = area.width / std::max(largest, total);
      const double indices = scale * *bar.index_share;
      const double values = scale * bar.value_share;
      svg.boxes({{area.x, y + pitch / 2 - 11, indices, 22}}, dark_grey);
      svg.boxes({{area.x + indices, y + pitch / 2 - 11, values, 22}}, light_grey);
      const double end = area.x + indices + values;
      if (total > largest)
        svg.line({{end - 30, baseline + 10}, {end - 20, baseline - 18}}, "white", "stroke-width='5'");
      svg.text({end + 6, baseline}, percent(total) + (bar.chosen ? ", chosen" : ""), weight);
    } else {
      svg.text({area.x + 6, baseline}, "refuses this matrix", muted);
    }
    y += pitch;
  }
  svg.line({{area.x - 0.5, area.y}, {area.x - 0.5, y}}, light_grey);
  draw_key(svg, {area.x, y + 26}, dark_grey, "indices");
  draw_key(svg, {area.x + 96, y + 26}, light_grey, "values");
}

/// The least of 1, 2, 5, 10, 20, ... that cuts a range into at most ten steps.
int tick_step(double range) {
  for (int power = 1;; power *= 10) {
    for (const int factor : {1, 2, 5}) {
      if (range <= 10.0 * factor * power) return factor * power;
    }
  }
}

bool has_logarithm(double number) { return number > 0 && std::isfinite(number); }

}  // namespace

void plot_analysis(const std::string& path, const std::string& matrix, const Breakdown& pattern,
                   const std::vector<SizeBar>& sizes) {
  constexpr double side = 384;  // Three pixels a cell.
  const detail::Layout& layout = pattern.layout;
  const auto longer = static_cast<double>(std::max<std::int64_t>({layout.rows, layout.cols, 1}));
  const auto extent = [&](std::int64_t count) {
    return std::max(side * static_cast<double>(count) / longer, side / 3);
  };
  Svg svg(960, 576);
  draw_title(svg, matrix, fmt::format("{} × {}, {} entries", layout.rows, layout.cols, layout.nnz));
  svg.text({margin, 92}, "Encodings in " + layout.name(), bold);
  draw_pattern(svg, {margin, 104, extent(layout.cols), extent(layout.rows)}, pattern);
  svg.text({560, 92}, "Size, as a share of CRS", bold);
  draw_sizes(svg, {560, 104, 270, side}, sizes);
  svg.save(path);
}

void plot_convergence(const std::string& path, const Convergence& history) {
  constexpr Svg::Box area{96, 104, 592, 320};
  std::vector<double> shown{1, 0.1, history.tolerance, history.true_residual};
  shown.insert(shown.end(), history.residuals.begin(), history.residuals.end());
  shown.erase(std::remove_if(shown.begin(), shown.end(), std::not_fn(has_logarithm)), shown.end());
  const auto [least, most] = std::minmax_element(shown.begin(), shown.end());
  const int decades = tick_step(std::log10(*most) - std::log10(*least));
  const int low = decades * static_cast<int>(std::floor(std::log10(*least) / decades));
  const int high = decades * static_cast<int>(std::ceil(std::log10(*most) / decades));
  const auto last = static_cast<std::int64_t>(history.residuals.size()) - 1;
  const auto span = static_cast<double>(std::max<std::int64_t>(last, 1));
  const auto x_of = [&](std::int64_t iteration) { return area.x + area.width * static_cast<double>(iteration) / span; };
  const auto y_of = [&](double exponent) { return area.y + area.height * (high - exponent) / (high - low); };
  const auto across = [&](double y) { return std::vector<Svg::Point>{{area.x, y}, {area.x + area.width, y}}; };

  Svg svg(720, 488);
  draw_title(svg, history.matrix, fmt::format("{} on {}, {} iterations", history.method, history.format, last));
  for (int exponent = low; exponent <= high; exponent += decades) {
    svg.line(across(y_of(exponent)), grid_grey);
    svg.text({area.x - 8, y_of(exponent) + 4},
             exponent == 0   ? "1"
             : exponent == 1 ? "10"
                             : fmt::format("1e{}", exponent),
             flush_right);
  }
  for (std::int64_t iteration = 0; iteration <= last; iteration += tick_step(span)) {
    svg.line({{x_of(iteration), area.y}, {x_of(iteration), y_of(low)}}, grid_grey);
    svg.text({x_of(iteration), y_of(low) + 20}, std::to_string(iteration), centred);
  }
  svg.frame(area, light_grey);
  svg.text({area.x + area.width / 2, y_of(low) + 44}, "iteration", centred);
  svg.text({-area.y - area.height / 2, margin + 4}, "relative residual",
           "text-anchor='middle' transform='rotate(-90)'");

  // A few points a pixel keep the file small for any number of iterations.
  std::vector<Svg::Point> curve;
  for (std::int64_t i = 0; i <= last; ++i) {
    const bool wanted = i % (last / 2000 + 1) == 0 || i == last;
    if (wanted && has_logarithm(history.residuals[i]))
      curve.push_back({x_of(i), y_of(std::log10(history.residuals[i]))});
  }
  if (has_logarithm(history.tolerance)) {
    svg.line(across(y_of(std::log10(history.tolerance))), palette[2], dashed);
    draw_key(svg, {area.x + 340, 92}, palette[2], fmt::format("tolerance {:g}", history.tolerance));
  }
  svg.line(curve, palette[0], "stroke-width='2'");
  draw_key(svg, {area.x, 92}, palette[0], "recurrence");
  if (has_logarithm(history.true_residual)) svg.dot({x_of(last), y_of(std::log10(history.true_residual))}, palette[1]);
  draw_key(svg, {area.x + 130, 92}, palette[1], fmt::format("true residual {:.2e}", history.true_residual));
  svg.save(path);
}

}  // namespace pyknos::cli
