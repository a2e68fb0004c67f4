#include <gasworks/internal/formats/edge_stream.hpp>
#include <gasworks/internal/formats/reading/edge_rows.hpp>
#include <gasworks/runtime/core/error.hpp>

namespace gasworks {

StreamInfo read_edge_stream(const Context& context, const std::string& path, const StreamOptions& options,
                            const std::function<void(unsigned, std::span<const CountedEdge>)>& batch) {
  using namespace detail::io;
  Request request{.options = options.read, .counts = true};
  request.options.weights = ReadOptions::Weights::ignore;
  request.options.weight_column = options.count_column;
  // A table of names would grow with the stream.
  request.options.ids = ReadOptions::Ids::numbers;
  Input input = open_input(context, path, request);
  if (input.plan.format != Format::edge_list) {
    throw Error(input.plan.name + ": a stream must be an edge list, and this is " +
                input.plan.facts.detected[0] + "; convert it, or pass --format edges if it is one");
  }
  RowLayout& layout = input.plan.layout;
  layout.largest_source = layout.largest_target = options.largest_id;
  layout.id_advice = options.id_advice;
  layout.range_advice = "the largest allowed is " + std::to_string(options.largest_id) +
                        (options.id_advice.empty() ? "" : "; " + options.id_advice);

  std::vector<RowSink> sinks(context.threads());
  for (unsigned lane = 0; lane < sinks.size(); ++lane) {
    sinks[lane].edges = [&batch, lane](std::span<const CountedEdge> edges, bool /*both_ways*/) {
      batch(lane, edges);
    };
  }
  NameTable unused;
  const std::uint64_t edges = read_edge_rows(context, input, request.options, unused, sinks);
  return {.edges = edges, .detected = std::move(input.plan.facts.detected)};
}

}  // namespace gasworks
