#include <algorithm>
#include <array>
#include <cmath>

#include <gasworks/internal/command/text.hpp>
#include <gasworks/internal/study/chart/scale.hpp>

namespace gasworks::detail::study {
namespace {

/// "10⁻⁶"
std::string power_of_ten(double value) {
  constexpr std::array digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text = "10";
  for (const char digit : std::to_string(std::lround(std::log10(value)))) {
    text += digit == '-' ? "⁻" : digits.at(digit - '0');
  }
  return text;
}

}  // namespace

Scale::Scale(const Axis& axis, const std::vector<double>& values) : logarithmic_(axis.logarithmic) {
  std::vector<double> shown = axis.ticks.empty() ? values : axis.ticks;
  std::erase_if(shown, [&](double value) { return !shows(value); });
  if (shown.empty()) shown.push_back(1);
  low_ = std::ranges::min(shown);
  high_ = std::ranges::max(shown);
  const bool given = !axis.ticks.empty() && low_ < high_;
  const std::vector<double> ticks = given          ? shown
                                    : logarithmic_ ? fit_decades()
                                                   : fit_linear(axis.unit == Unit::count);

  Multiple multiple = multiple_for(logarithmic_ ? std::sqrt(low_ * high_) : high_ / 2, axis.unit);
  if (logarithmic_ && axis.unit == Unit::count) multiple = {1, ""};
  const bool powers =
      logarithmic_ && !given && (low_ / multiple.size < 0.9e-3 || high_ / multiple.size > 1.1e5);
  for (const double tick : ticks) {
    const double value = tick / multiple.size;
    ticks_.push_back({tick, powers ? power_of_ten(value) : quantity(value, Unit::plain)});
  }
  std::vector<std::string> notes;
  if (!multiple.name.empty())
    notes.push_back(std::string(multiple.name) + (axis.unit == Unit::count ? "s" : ""));
  if (logarithmic_) notes.emplace_back("log scale");
  title_ = axis.title + (notes.empty() ? "" : " (" + joined(notes) + ")");
}

bool Scale::shows(double value) const {
  return std::abs(value) < 1e150 && (logarithmic_ ? value > 1e-150 : value == 0 || std::abs(value) > 1e-150);
}

double Scale::place(double value) const {
  if (logarithmic_) return std::log(std::max(value, low_) / low_) / std::log(high_ / low_);
  return (value - low_) / (high_ - low_);
}

std::vector<double> Scale::fit_linear(bool whole) {
  low_ = std::min(low_, 0.0);
  high_ = std::max(high_, 0.0);
  if (high_ == low_) high_ = 1;
  const double least_step = std::max((high_ - low_) / 6, whole ? 1.0 : 0.0);
  const double decade = std::pow(10, std::floor(std::log10(least_step)));
  double step = 0;
  for (const double factor : {10, 5, 2, 1}) {
    if (factor * decade >= least_step * (1 - 1e-9)) step = factor * decade;
  }
  const long first = std::lround(std::floor(low_ / step));
  const long last = std::lround(std::ceil(high_ / step - 1e-9));
  std::vector<double> ticks;
  for (long index = first; index <= last; ++index) ticks.push_back(static_cast<double>(index) * step);
  low_ = ticks.front();
  high_ = ticks.back();
  return ticks;
}

std::vector<double> Scale::fit_decades() {
  const long first = std::lround(std::floor(std::log10(low_) + 1e-9));
  const long last = std::max(first + 1, std::lround(std::ceil(std::log10(high_) - 1e-9)));
  const long stride = (last - first + 7) / 8;
  std::vector<double> ticks;
  for (long exponent = last; exponent >= first; exponent -= stride) ticks.push_back(std::pow(10, exponent));
  low_ = std::pow(10, first);
  high_ = std::pow(10, last);
  return ticks;
}

}  // namespace gasworks::detail::study
