#include <algorithm>

#include <gasworks/internal/command/job.hpp>
#include <gasworks/internal/formats/rows.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/core/stopwatch.hpp>

namespace gasworks {

const Graph<>& Job::graph() const {
  if (input_->graph == nullptr) throw Error("the command asks for a graph, but declares that it takes none");
  return *input_->graph;
}

void Job::rows(const std::function<Table()>& make) {
  const detail::Stopwatch stopwatch;
  if (input_->wants_rows) report_->rows = make();
  report_->write_seconds += stopwatch.seconds();
}

void Job::sets(const std::function<std::vector<std::vector<VertexId>>()>& make) {
  const detail::Stopwatch stopwatch;
  if (input_->wants_rows) report_->sets = make();
  report_->write_seconds += stopwatch.seconds();
}

void Job::write(const std::function<void(const std::string&)>& write_to) {
  const detail::Stopwatch stopwatch;
  if (!input_->output.empty()) write_to(input_->output);
  report_->write_seconds += stopwatch.seconds();
}

void Job::say(std::string label, std::string text) {
  report_->summary.push_back({std::move(label), std::move(text)});
}

void Job::say(std::string line) { say("", std::move(line)); }

void Job::say_table(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t cell = 0; cell < row.size(); ++cell)
      widths[cell] = std::max(widths[cell], row[cell].size());
  }
  say("");
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t cell = 0; cell < row.size(); ++cell) {
      line.append(widths[cell] + 2 - row[cell].size(), ' ').append(row[cell]);
    }
    say(std::move(line));
  }
  say("");
}

void Job::warn(const std::string& message) const {
  if (input_->on_warning && context().rank() == 0) input_->on_warning(message);
}

void Job::result(std::string key, Figure figure) { report_->result.set(std::move(key), std::move(figure)); }

void Job::quality(std::string name, Better better, const std::function<double()>& measure) {
  if (input_->wants_quality) report_->quality.push_back({std::move(name), better, measure()});
}

void Job::add(const RunStatistics& statistics) {
  report_->statistics += statistics;
  report_->ran = true;
}

void Job::add_load_seconds(double seconds) { report_->load_seconds += seconds; }

Table structure_rows(const Graph<>& graph) {
  auto rows = edge_rows(graph);
  if (graph.info().weighted) rows.column("weight", [](auto edge) { return edge.weight(); });
  return rows.table();
}

}  // namespace gasworks
