#include "svg.hpp"

#include "report.hpp"

#include <pyknos/io/detail/matrix_source.hpp>
#include <pyknos/io/detail/output_file.hpp>

#include <fmt/format.h>

namespace pyknos::cli {
namespace {

std::string xml_escaped(const std::string& bytes) {
  std::string text;
  for (const char c : plain_text(bytes))
    text += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, c);
  for (const char* forbidden : {"\xef\xbf\xbe", "\xef\xbf\xbf"}) {  // U+FFFE and U+FFFF are UTF-8, but not XML.
    for (std::size_t at = text.find(forbidden); at != std::string::npos; at = text.find(forbidden, at))
      text[at + 2] = '\xbd';
  }
  return text;
}

std::string outline(const Svg::Box& box) {
  return fmt::format("M{:.5g} {:.5g}h{:.4g}v{:.4g}h{:.4g}z", box.x, box.y, box.width, box.height, -box.width);
}

}  // namespace

Svg::Svg(double width, double height)
    : markup_(fmt::format("<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} {1}' "
                          "font-family='sans-serif' font-size='13' fill='#222'>\n",
                          width, height)) {
  boxes({{0, 0, width, height}}, "white");
}

void Svg::boxes(const std::vector<Box>& boxes, std::string_view colour) {
  markup_ += fmt::format("<path shape-rendering='crispEdges' fill='{}' d='", colour);
  for (const Box& box : boxes) markup_ += outline(box);
  markup_ += "'/>\n";
}

void Svg::frame(const Box& box, std::string_view colour) {
  markup_ += fmt::format("<path fill='none' stroke='{}' d='{}'/>\n", colour, outline(box));
}

void Svg::line(const std::vector<Point>& points, std::string_view colour, std::string_view style) {
  markup_ += fmt::format("<polyline fill='none' stroke-linejoin='round' stroke='{}' {} points='", colour, style);
  for (const Point& point : points) markup_ += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
  markup_ += "'/>\n";
}

void Svg::dot(Point centre, std::string_view colour) {
  markup_ += fmt::format("<circle cx='{:.1f}' cy='{:.1f}' r='4.5' fill='{}'/>\n", centre.x, centre.y, colour);
}

void Svg::text(Point at, const std::string& words, std::string_view style) {
  markup_ += fmt::format("<text x='{:.1f}' y='{:.1f}' {}>{}</text>\n", at.x, at.y, style, xml_escaped(words));
}

void Svg::save(const std::string& path) const {
  detail::naming_errors(path, [&] {
    detail::OutputFile file(path);
    file.write(markup_);
    file.write("</svg>\n");
    file.commit();
  });
}

}  // namespace pyknos::cli
