#pragma once

#include <string>
#include <vector>

#include <gasworks/internal/study/results/study.hpp>

// The forms in which a study is told. All but the page and the SVG are plain text.
namespace gasworks::detail::study {

struct Findings {
  /// Which mode was fastest, if any clearly was.
  std::string headline;
  std::vector<std::string> details{};
  /// True if answers differ although the program does not say that they may.
  bool disagreement = false;
};

Findings findings_of(const Study& study);

/// A header, then a row for each mode.
std::vector<std::vector<std::string>> table_of(const Study& study);

/// What was run, on what and how often, as labelled lines.
std::vector<SummaryLine> setting_of(const Study& study);

struct Chart {
  /// For its file, without ".svg".
  std::string name;
  std::string svg;
};

struct Section {
  std::string title;
  /// How to read its charts.
  std::string guide;
  std::vector<Chart> charts{};
};

/// None is empty.
std::vector<Section> sections_of(const Study& study);

std::string terminal_text(const Study& study);
std::string html_page(const Study& study);
/// Every trial, and each mode's slices and error samples.
std::string json_data(const Study& study);
/// A row for each trial.
std::string csv_data(const Study& study);

}  // namespace gasworks::detail::study
