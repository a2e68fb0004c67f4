#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <utility>

#include <fmt/format.h>

#include <gasworks/internal/study/chart/chart.hpp>

namespace gasworks::detail::study {
namespace {

constexpr double chart_width = 640;
constexpr double margin = 16;
constexpr const char* ink = "#1f2933";
constexpr const char* faint_ink = "#59636e";

struct LineStyle {
  const char* colour;
  const char* dashes;
  /// A path that starts from the point.
  const char* marker;
};

constexpr std::array<LineStyle, 7> line_styles{{
    {"#0072b2", "none", "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0"},
    {"#d55e00", "9 4", "m-4-4h8v8h-8z"},
    {"#009e73", "2 4", "m0-5.5 5.5 9.5h-11z"},
    {"#cc79a7", "10 4 2 4", "m0-5.5 5.5 5.5-5.5 5.5-5.5-5.5z"},
    {"#e69f00", "5 5", "m0 5.5 5.5-9.5h-11z"},
    {"#56b4e9", "14 4", "m5.5 0-9.5 5.5v-11z"},
    {"#000000", "2 3 2 7", "m-5.5 0 9.5 5.5v-11z"},
}};

const LineStyle& line_style(std::size_t style) { return line_styles[style % line_styles.size()]; }

/// An estimate, since the reader's font is not known.
double text_width(std::string_view text, double size) {
  const auto letters = std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
  return static_cast<double>(letters) * size * 0.54;
}

/// The parts that all charts share, drawn from the top down: heading, legend, then the plot and its axes.
class Canvas {
 public:
  explicit Canvas(const Heading& heading) : title_(heading.title) {
    fitted_text(28, heading.title, 17, R"(font-weight="600")");
    fitted_text(48, heading.subtitle, 13, fmt::format(R"(fill="{}")", faint_ink));
  }

  void add(const std::string& element) { body_.append(element).push_back('\n'); }

  void text(double x, double y, std::string_view words, std::string_view attributes = {}) {
    add(fmt::format(R"(<text x="{:.0f}" y="{:.0f}" {}>{}</text>)", x, y, attributes, escaped(words)));
  }

  void stroke(const std::string& path, const char* colour, double width, std::string_view attributes = {}) {
    add(fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{:.3g}" {}/>)", path, colour, width,
                    attributes));
  }

  void marker(double x, double y, const LineStyle& style, const std::string& tip) {
    add(fmt::format(R"(<path d="M{:.1f} {:.1f}{}" fill="{}" stroke="#fff"><title>{}</title></path>)", x, y,
                    style.marker, style.colour, escaped(tip)));
  }

  /// Writes a legend entry's name, and returns the place of the sample that goes before it.
  std::pair<double, double> legend_entry(const std::string& name, double sample_width) {
    const double width = sample_width + 6 + text_width(name, 13) + 16;
    if (legend_x_ + width > chart_width + margin) {
      legend_x_ = margin;
      top_ += 20;
    }
    const double x = std::exchange(legend_x_, legend_x_ + width);
    text(x + sample_width + 6, top_ + 12, name);
    return {x, top_ + 7.5};
  }

  void open_plot(double left, double right_margin, double height) {
    left_ = left;
    right_ = chart_width - right_margin;
    top_ += legend_x_ > margin ? 32 : 6;
    bottom_ = top_ + height;
  }

  double x_at(const Scale& scale, double value) const {
    return left_ + scale.place(value) * (right_ - left_);
  }
  double y_at(const Scale& scale, double value) const {
    return bottom_ - scale.place(value) * (bottom_ - top_);
  }
  double row_middle(std::size_t row, double height) const {
    return top_ + (static_cast<double>(row) + 0.5) * height;
  }
  void row_label(double y, const std::string& name) {
    text(left_ - 8, y + 4.5, name, R"(text-anchor="end")");
  }

  void x_axis(const Scale& scale) {
    std::string grid;
    double last_label = -100;
    for (const auto& [value, label] : scale.ticks()) {
      const double x = x_at(scale, value);
      grid += fmt::format("M{:.1f} {:.0f}V{:.0f}", x, top_, bottom_ + 4);
      if (std::abs(x - last_label) < text_width(label, 13) + 6) continue;
      text(x, bottom_ + 19, label, R"(text-anchor="middle")");
      last_label = x;
    }
    stroke(grid, "#e4e7eb", 1);
    stroke(fmt::format("M{:.0f} {:.0f}V{:.0f}H{:.0f}", left_, top_, bottom_, right_), faint_ink, 1);
    text((left_ + right_) / 2, bottom_ + 42, scale.title(),
         R"(class="axis-title" text-anchor="middle" font-size="14")");
  }

  void y_axis(const Scale& scale) {
    std::string grid;
    for (const auto& [value, label] : scale.ticks()) {
      grid += fmt::format("M{:.0f} {:.1f}H{:.0f}", left_ - 4, y_at(scale, value), right_);
      row_label(y_at(scale, value), label);
    }
    stroke(grid, "#e4e7eb", 1);
    y_title(scale.title());
  }

  void y_title(const std::string& title) {
    text(-(top_ + bottom_) / 2, margin + 10, title,
         R"x(class="axis-title" transform="rotate(-90)" text-anchor="middle" font-size="14")x");
  }

  std::string svg() const {
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" role="img" )"
        R"(font-family="Helvetica, Arial, sans-serif" font-size="13" fill="{2}">)"
        "\n<title>{3}</title>\n"
        R"(<rect width="100%" height="100%" fill="#fff"/>)"
        "\n{4}</svg>\n",
        chart_width, bottom_ + 56, ink, escaped(title_), body_);
  }

 private:
  void fitted_text(double y, const std::string& words, double size, const std::string& attributes) {
    const double shrink =
        std::min(1.0, (chart_width - margin) / std::max(text_width(words, size) * 0.92, 1.0));
    text(margin, y, words, fmt::format(R"(font-size="{:.3g}" {})", size * shrink, attributes));
  }

  std::string title_;
  std::string body_;
  double legend_x_ = margin;
  double left_ = 0;
  double right_ = 0;
  double top_ = 62;
  double bottom_ = 0;
};

template <class Items, class Name>
double widest(const Items& items, const Name& name) {
  double width = 0;
  for (const auto& item : items) width = std::max(width, text_width(std::invoke(name, item), 13));
  return width;
}

std::string dashes_of(const LineStyle& style) {
  return fmt::format(R"(stroke-dasharray="{}" stroke-linejoin="round")", style.dashes);
}

void draw_series(Canvas& canvas, const Series& series, const Axis& x_axis, const Scale& xs,
                 const Axis& y_axis, const Scale& ys) {
  const LineStyle& style = line_style(series.style);
  std::vector<Point> points = series.points;
  std::erase_if(points, [&](const Point& point) { return !xs.shows(point.x) || !ys.shows(point.y.median); });
  if (points.empty()) return;
  std::string path;
  for (const Point& point : points) {
    path += fmt::format("{}{:.1f} {:.1f}", path.empty() ? "M" : " ", canvas.x_at(xs, point.x),
                        canvas.y_at(ys, point.y.median));
  }
  canvas.stroke(path, style.colour, 2.2, dashes_of(style));
  if (x_axis.ticks.empty()) points = {points.back()};
  for (const auto& [at, value] : points) {
    const double x = canvas.x_at(xs, at);
    if (value.low < value.high) {
      canvas.stroke(fmt::format("M{:.1f} {:.1f}h8m-4 0V{:.1f}m-4 0h8", x - 4, canvas.y_at(ys, value.low),
                                canvas.y_at(ys, value.high)),
                    style.colour, 1.2);
    }
    canvas.marker(
        x, canvas.y_at(ys, value.median), style,
        fmt::format("{}: {} at {}", series.name, quantity(value, y_axis.unit), quantity(at, x_axis.unit)));
  }
}

/// One shade of one band, as a path. Positions are in half pixels, and stretches that touch are joined.
std::string shade_path(const Canvas& canvas, const Scale& scale, const Band& band, std::size_t shade,
                       double y) {
  std::vector<std::pair<double, double>> parts;
  for (const Stretch& stretch : band.stretches) {
    const double begin = std::round(2 * canvas.x_at(scale, stretch.begin)) / 2;
    const double end = std::round(2 * canvas.x_at(scale, stretch.end)) / 2;
    if (stretch.shade != shade || end <= begin) continue;
    if (parts.empty() || parts.back().second < begin) parts.emplace_back(begin, end);
    parts.back().second = end;
  }
  std::string path;
  double pen = 0;
  for (const auto& [begin, end] : parts) {
    path += path.empty() ? fmt::format("M{} {:.1f}", begin, y) : fmt::format("m{} 0", begin - pen);
    path += fmt::format("h{}", end - begin);
    pen = end;
  }
  return path;
}

}  // namespace

const char* colour_of(std::size_t style) { return line_style(style).colour; }

std::string line_chart(const Heading& heading, const Axis& x, const Axis& y,
                       const std::vector<Series>& series) {
  Canvas canvas(heading);
  std::vector<double> x_values;
  std::vector<double> y_values;
  for (const Series& one : series) {
    for (const Point& point : one.points) {
      x_values.push_back(point.x);
      y_values.insert(y_values.end(), {point.y.low, point.y.high});
    }
    const LineStyle& style = line_style(one.style);
    const auto [left, middle] = canvas.legend_entry(one.name, 36);
    canvas.stroke(fmt::format("M{:.0f} {}h36", left, middle), style.colour, 2.2, dashes_of(style));
    canvas.marker(left + 18, middle, style, one.name);
  }
  const Scale xs(x, x_values);
  const Scale ys(y, y_values);
  canvas.open_plot(margin + 32 + widest(ys.ticks(), &Scale::Tick::label), 32, 270);
  canvas.y_axis(ys);
  canvas.x_axis(xs);
  for (const Series& one : series) draw_series(canvas, one, x, xs, y, ys);
  return canvas.svg();
}

std::string bar_chart(const Heading& heading, const Axis& x, const std::vector<Bar>& bars) {
  constexpr double row_height = 36;
  const auto label_of = [&](const Bar& bar) { return quantity(bar.value.median, x.unit) + bar.note; };
  std::vector<double> values;
  for (const Bar& bar : bars) values.insert(values.end(), {bar.value.low, bar.value.high});
  const Scale scale(x, values);
  Canvas canvas(heading);
  canvas.open_plot(margin + 32 + widest(bars, &Bar::name), 20 + widest(bars, label_of),
                   row_height * static_cast<double>(bars.size()));
  canvas.x_axis(scale);
  canvas.y_title("Mode");
  for (std::size_t row = 0; row < bars.size(); ++row) {
    const Bar& bar = bars[row];
    const double y = canvas.row_middle(row, row_height);
    const double high = canvas.x_at(scale, bar.value.high);
    canvas.row_label(y, bar.name);
    if (!scale.shows(bar.value.low) || !scale.shows(bar.value.high)) continue;
    canvas.stroke(
        fmt::format("M{:.1f} {:.0f}H{:.1f}", canvas.x_at(scale, 0), y, canvas.x_at(scale, bar.value.median)),
        colour_of(bar.style), 22);
    if (bar.value.low < bar.value.high) {
      canvas.stroke(
          fmt::format("M{:.1f} {:.0f}v10m0-5H{:.1f}m0-5v10", canvas.x_at(scale, bar.value.low), y - 5, high),
          ink, 1.2);
    }
    canvas.text(std::max(high, canvas.x_at(scale, 0)) + 7, y + 4.5, label_of(bar));
  }
  return canvas.svg();
}

std::string band_chart(const Heading& heading, const Axis& x, const std::string& y_title,
                       const std::vector<Shade>& shades, const std::vector<Band>& bands, double extent) {
  Canvas canvas(heading);
  for (const Shade& shade : shades) {
    const auto [left, middle] = canvas.legend_entry(shade.name, 13);
    canvas.stroke(fmt::format("M{:.0f} {}h13", left, middle), shade.colour, 13);
  }
  for (const Band& band : bands) {
    for (const Stretch& stretch : band.stretches) extent = std::max(extent, stretch.end);
  }
  const Scale scale(x, {extent});
  const auto rows = static_cast<double>(std::max<std::size_t>(bands.size(), 1));
  const double row_height = std::clamp(180 / rows, 8.0, 36.0);
  const auto label_every = static_cast<std::size_t>(std::ceil(14 / row_height));
  canvas.open_plot(margin + 32 + widest(bands, &Band::name), 32, std::max(row_height * rows, 56.0));
  canvas.x_axis(scale);
  canvas.y_title(y_title);
  for (std::size_t row = 0; row < bands.size(); ++row) {
    const double y = canvas.row_middle(row, row_height);
    if (row % label_every == 0) canvas.row_label(y, bands[row].name);
    for (std::size_t shade = 0; shade < shades.size(); ++shade) {
      const std::string path = shade_path(canvas, scale, bands[row], shade, y);
      if (!path.empty()) canvas.stroke(path, shades[shade].colour, row_height * 0.76);
    }
  }
  return canvas.svg();
}

}  // namespace gasworks::detail::study
