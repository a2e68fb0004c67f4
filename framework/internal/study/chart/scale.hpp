#pragma once

#include <string>
#include <vector>

#include <gasworks/internal/study/chart/text.hpp>

namespace gasworks::detail::study {

struct Axis {
  /// Without the unit, which is added.
  std::string title;
  Unit unit = Unit::plain;
  bool logarithmic = false;
  /// Where the ticks must be, such as the values of a sweep. By default they are at round numbers.
  std::vector<double> ticks{};
};

/// An axis fitted to its values: a linear one includes 0, and a logarithmic one spans whole decades.
class Scale {
 public:
  struct Tick {
    double value;
    std::string label;
  };

  Scale(const Axis& axis, const std::vector<double>& values);

  /// False for what has no place on it, such as 0 on a logarithmic axis.
  bool shows(double value) const;
  /// From 0 at the start of the axis to 1 at its end.
  double place(double value) const;
  const std::vector<Tick>& ticks() const { return ticks_; }
  /// With the unit.
  const std::string& title() const { return title_; }

 private:
  std::vector<double> fit_linear(bool whole);
  std::vector<double> fit_decades();

  bool logarithmic_;
  double low_ = 0;
  double high_ = 0;
  std::vector<Tick> ticks_;
  std::string title_;
};

}  // namespace gasworks::detail::study
