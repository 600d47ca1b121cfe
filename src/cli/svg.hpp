#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pyknos::cli {

/// A drawing on white, in pixels from the top left. A style is a list of SVG attributes.
class Svg {
 public:
  struct Point {
    double x, y;
  };
  struct Box {
    double x, y, width, height;
  };

  Svg(double width, double height);

  void boxes(const std::vector<Box>& boxes, std::string_view colour);
  void frame(const Box& box, std::string_view colour);
  void line(const std::vector<Point>& points, std::string_view colour, std::string_view style = "");
  void dot(Point centre, std::string_view colour);

  /// Any bytes stay text. The point is on the baseline.
  void text(Point at, const std::string& words, std::string_view style = "");

  void save(const std::string& path) const;

 private:
  std::string markup_;
};

}  // namespace pyknos::cli
