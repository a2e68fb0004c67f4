#include <algorithm>

#include <gasworks/internal/command/finished_job.hpp>

namespace gasworks::detail {
namespace {

using Summary = std::vector<SummaryLine>;

std::string size_text(std::uint64_t bytes) {
  const auto size = static_cast<double>(bytes);
  if (size < 1e6) return with_decimals(size / 1e3, 1) + " kB";
  return size < 1e9 ? with_decimals(size / 1e6, 1) + " MB" : with_decimals(size / 1e9, 2) + " GB";
}

void describe_graph(const GraphInfo& graph, Summary& lines) {
  lines.push_back(
      {"graph", counted(graph.vertices, "vertex", "vertices") + ", " + counted(graph.edges, "edge") +
                    (graph.directed ? ", directed" : ", undirected") + (graph.weighted ? ", weighted" : "")});
  if (!graph.detected.empty()) lines.push_back({"detected", joined(graph.detected)});
  std::vector<std::string> dropped;
  if (graph.dropped_loops != 0) dropped.push_back(counted(graph.dropped_loops, "loop"));
  if (graph.dropped_repeats != 0) dropped.push_back(counted(graph.dropped_repeats, "repeated edge"));
  if (!dropped.empty()) lines.push_back({"dropped", joined(dropped)});
}

std::string run_text(const FinishedJob& job) {
  const RunStatistics& statistics = job.report.statistics;
  std::vector<std::string> parts;
  const bool had_engine = job.graph && job.report.ran;
  if (had_engine) parts.push_back(name_of(engine_names(), job.call->run.engine));
  parts.push_back(job.call->simulation ? counted(job.workers, "simulated worker")
                                       : (job.workers > 1 ? counted(job.workers, "worker") + " of " : "") +
                                             counted(job.threads, "thread"));
  if (had_engine && statistics.supersteps != 0) parts.push_back(counted(statistics.supersteps, "superstep"));
  if (had_engine) parts.push_back(counted(statistics.updates, "update"));
  if (statistics.bytes_sent != 0) parts.push_back(size_text(statistics.bytes_sent) + " sent");
  if (!statistics.converged) parts.emplace_back("not converged");
  return joined(parts);
}

void describe_run(const FinishedJob& job, Summary& lines) {
  const Invocation& call = *job.call;
  const Output kind = call.command->info().output;
  if (job.rows_written) {
    lines.push_back({"output", counted(*job.rows_written, kind == Output::vertex_sets ? "line" : "row") +
                                   " to " + (call.output == "-" ? "standard output" : call.output)});
  } else if (kind != Output::none && call.output.empty()) {
    lines.push_back({"output", "none; -o FILE writes it, and -o - prints it"});
  }
  lines.push_back({"run", run_text(job)});
  if (job.graph && job.workers > 1) {
    lines.push_back({"placement", name_of(placement_names(), call.placement) + ", replication factor " +
                                      with_decimals(job.graph->replication_factor, 2) + ", balance " +
                                      with_decimals(job.graph->balance, 2)});
  }
  std::string seconds =
      "load " + with_decimals(job.load_seconds(), 3) + ", prepare " + with_decimals(job.prepare_seconds(), 3);
  if (job.report.ran) {
    seconds += call.simulation ? ", simulated run " + with_decimals(job.report.statistics.run_seconds, 6)
                               : ", run " + with_decimals(job.report.statistics.run_seconds, 3);
  }
  if (!call.output.empty()) seconds += ", write " + with_decimals(job.report.write_seconds, 3);
  lines.push_back({"seconds", seconds});
  lines.push_back({"peak memory", size_text(job.peak_rss_bytes) +
                                      (job.workers > 1 && !call.simulation ? " on the largest worker" : "")});
}

}  // namespace

std::string summary_of(const FinishedJob& job) {
  Summary lines;
  if (job.graph) describe_graph(*job.graph, lines);
  lines.insert(lines.end(), job.report.summary.begin(), job.report.summary.end());
  if (job.call->command->info().input != Input::none) describe_run(job, lines);

  std::size_t width = 0;
  for (const SummaryLine& line : lines) width = std::max(width, line.label.size());
  std::string text;
  for (const auto& [label, value] : lines) {
    if (!label.empty()) text.append(label).append(width + 2 - label.size(), ' ');
    if (!label.empty() || !value.empty() || !text.ends_with("\n\n")) text.append(value).push_back('\n');
  }
  return text;
}

}  // namespace gasworks::detail
