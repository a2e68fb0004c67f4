#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <gasworks/internal/study/chart/scale.hpp>
#include <gasworks/internal/study/chart/spread.hpp>

// Charts as SVG that stands alone: no style sheet, script or font comes from elsewhere. All text is escaped.
namespace gasworks::detail::study {

struct Heading {
  std::string title;
  std::string subtitle{};
};

/// A colour of the Okabe and Ito palette. Each style also has its own dashes and marker, so that colour is
/// never the only sign.
const char* colour_of(std::size_t style);

struct Point {
  double x;
  Spread y;
};

struct Series {
  std::string name;
  std::size_t style;
  std::vector<Point> points{};
};

/// If `x` has ticks, each point gets a marker and its range; otherwise only the last gets a marker.
std::string line_chart(const Heading& heading, const Axis& x, const Axis& y,
                       const std::vector<Series>& series);

struct Bar {
  std::string name;
  std::size_t style;
  Spread value;
  /// Follows the value.
  std::string note{};
};

std::string bar_chart(const Heading& heading, const Axis& x, const std::vector<Bar>& bars);

/// What a stretch of a band stands for.
struct Shade {
  std::string name;
  const char* colour;
};

struct Stretch {
  double begin;
  double end;
  std::size_t shade;
};

struct Band {
  std::string name;
  std::vector<Stretch> stretches{};
};

/// A row for each band: a timeline, or stacked bars. The axis reaches at least to `extent`.
std::string band_chart(const Heading& heading, const Axis& x, const std::string& y_title,
                       const std::vector<Shade>& shades, const std::vector<Band>& bands, double extent);

}  // namespace gasworks::detail::study
