#include <nlohmann/json.hpp>

#include <gasworks/internal/command/finished_job.hpp>

namespace gasworks::detail {
namespace {

using Json = nlohmann::ordered_json;

Json to_json(const Figure& figure) {
  const auto convert = [&]<class Value>(const Value& value) -> Json {
    if constexpr (std::is_same_v<Value, std::monostate>) {
      return nullptr;
    } else if constexpr (std::is_same_v<Value, Figure::List>) {
      Json list = Json::array();
      for (const Figure& item : figure.items()) list.push_back(to_json(item));
      return list;
    } else if constexpr (std::is_same_v<Value, Figure::Object>) {
      Json object = Json::object();
      for (std::size_t index = 0; index < figure.keys().size(); ++index) {
        object[figure.keys()[index]] = to_json(figure.items()[index]);
      }
      return object;
    } else {
      return value;
    }
  };
  return std::visit(convert, figure.value());
}

}  // namespace

std::string json_text(const Figure& figure) {
  return to_json(figure).dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

Figure statistics_of(const FinishedJob& job) {
  const Invocation& call = *job.call;
  const RunStatistics& run = job.report.statistics;
  const GraphInfo graph = job.graph.value_or(GraphInfo{});
  const auto of_graph = [&](const Figure& figure) { return job.graph ? figure : Figure(); };
  return Figure::object({
      {"command", call.command->info().name},
      {"vertices", of_graph(graph.vertices)},
      {"edges", of_graph(graph.edges)},
      {"directed", of_graph(graph.directed)},
      {"dropped_loops", of_graph(graph.dropped_loops)},
      {"dropped_repeats", of_graph(graph.dropped_repeats)},
      {"detected", graph.detected},
      {"engine", name_of(engine_names(), call.run.engine)},
      {"workers", job.workers},
      {"simulated", call.simulation.has_value()},
      {"threads", job.threads},
      {"placement", of_graph(name_of(placement_names(), call.placement))},
      {"replication_factor", graph.replication_factor},
      {"balance", graph.balance},
      {"seed", call.run.seed},
      {"converged", run.converged},
      {"supersteps", run.supersteps},
      {"updates", run.updates},
      {"messages", run.messages},
      {"bytes_sent", run.bytes_sent},
      {"peak_rss_bytes", job.peak_rss_bytes},
      {"seconds", Figure::object({{"load", job.load_seconds()},
                                  {"prepare", job.prepare_seconds()},
                                  {"run", run.run_seconds},
                                  {"write", job.report.write_seconds}})},
      {"result", job.report.result},
  });
}

}  // namespace gasworks::detail
