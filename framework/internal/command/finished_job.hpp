#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include <gasworks/internal/command/invocation.hpp>

// The last step of a command: what is told about it, to a person and as JSON.
namespace gasworks::detail {

struct FinishedJob {
  const Invocation* call = nullptr;
  unsigned workers = 1;
  unsigned threads = 1;
  std::optional<GraphInfo> graph{};
  JobReport report{};
  std::optional<std::uint64_t> rows_written{};
  /// The largest worker's.
  std::uint64_t peak_rss_bytes = 0;

  double load_seconds() const { return report.load_seconds + (graph ? graph->load_seconds : 0); }
  double prepare_seconds() const {
    return report.statistics.prepare_seconds + (graph ? graph->prepare_seconds : 0);
  }
};

std::string summary_of(const FinishedJob& job);
Figure statistics_of(const FinishedJob& job);
/// Indented, and ended by a line end.
std::string json_text(const Figure& figure);

}  // namespace gasworks::detail
